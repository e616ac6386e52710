"""`afbook reproduce`. The appendix runs every claim under nbval; these tests cover the command."""

import pytest

import afbook as af
from afbook.cli import main
from afbook.reproduce import Finding, record
from afbook.reproduce.cfl_search import predict_cfl, search_cfl
from afbook.reproduce.claims import all_claims


def test_one_example_is_printed_claim_by_claim(capsys):
    assert main(["reproduce", "Burgers_Square"]) == 0
    out = capsys.readouterr().out
    assert out.count("paper: ") == out.count("here: ") == 8 and "Criterion" in out
    assert "Of 8 claims, 8 agree" in out


def test_a_new_agreement_changes_the_exit_status(monkeypatch, capsys):
    monkeypatch.setitem(record.DISAGREEMENTS, ("burgers-square", "JS"), "It once had no spike.")
    assert main(["reproduce", "burgers-square"]) == 1
    assert capsys.readouterr().out.count("CHANGED") == 1


def test_a_new_disagreement_changes_the_exit_status(monkeypatch):
    monkeypatch.delitem(record.DISAGREEMENTS, ("leblanc", "Best updates"))
    assert main(["reproduce", "leblanc"]) == 1


@pytest.mark.parametrize("name", ["sod", "nothing"])
def test_an_example_that_the_paper_lacks_is_refused(name, capsys):
    assert main(["reproduce", name]) == 2
    assert name in capsys.readouterr().err


def test_the_record_names_only_claims_that_exist():
    keys = [claim.key for claim in all_claims()]
    assert len(set(keys)) == len(keys) and {*record.DISAGREEMENTS, *record.VARYING} <= set(keys)


def test_the_search_finds_the_linear_limit():
    problem = af.benchmark("jiang-shu")
    found = search_cfl(problem, 200, af.Scheme("llf", "none", "none"))
    assert found == pytest.approx(predict_cfl(problem, "llf"), abs=0.01)


@pytest.mark.parametrize(("value", "changed"), [(0.11, True), (0.15, False), (0.18, True)])
def test_a_limit_that_varies_must_stay_in_its_range(value, changed):
    (claim,) = (c for c in all_claims() if c.key == ("jiang-shu", "Largest CFL, power law"))
    assert Finding(claim, "", False, value).has_changed == changed
