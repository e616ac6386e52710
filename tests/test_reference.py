"""The WENO5 solver against exact solutions, and the stored references against a fresh run."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import afbook as af
from afbook.exact import EulerRiemann, isentropic_flow
from afbook.reference import stored_reference
from afbook.reference.__main__ import regenerate, thinned
from afbook.reference.weno import weno5


def tube(left, right):
    return lambda x: [np.where(x < 0, a, b) for a, b in zip(left, right, strict=True)]


def run(name, cells, **options):
    problem = af.benchmark(name)
    return weno5(
        problem.initial, problem.domain, problem.t_end, cells, boundary=problem.boundary, **options
    )


def totals(solution):
    _, rho, v, p = solution[:4]
    return rho.mean(), (p / 0.4 + rho * v**2 / 2).mean()


def test_weno_is_fifth_order_in_space():
    def flow(x, t=0):
        return isentropic_flow(x, t, amplitude=0.3)

    errors = []
    for cells in (80, 160, 320):
        cfl = 0.2 * (80 / cells) ** (2 / 3)  # so that the third-order time error keeps pace
        found = weno5(flow, (-1, 1), 0.1, cells, boundary="periodic", gamma=3, cfl=cfl)
        errors.append(np.abs(found.density - flow(found.x, 0.1)[0]).mean())
    assert_allclose(-np.diff(np.log2(errors)), 5, atol=0.25)


@pytest.mark.parametrize(
    ("left", "right", "t_end"),
    [
        ((1, 0, 1), (0.125, 0, 0.1), 0.2),
        ((1, 0, 1000), (1, 0, 0.01), 0.012),
        ((2, 0, 1e9), (1e-3, 0, 1), 5e-6),
        ((1, -4, 0.4), (1, 4, 0.4), 0.1),
        ((1, 1, 1e-6), (1, -1, 1e-6), 1),
    ],
)
def test_weno_stays_positive_and_converges_on_shock_tubes(left, right, t_end):
    errors = []
    for cells in (100, 400):
        found = weno5(tube(left, right), (-0.5, 0.5), t_end, cells)
        assert found.density.min() > 0 and found.pressure.min() > 0
        exact = EulerRiemann(left, right)(found.x, t_end)[0]
        errors.append(np.abs(found.density - exact).sum() / exact.sum())
    assert errors[1] < min(errors[0] / 2, 0.03)


def test_walls_conserve_and_snapshots_land_on_their_times():
    end = run("blast-waves", 200, save_at=(0.02, 0))
    assert [s.time for s in (*end.snapshots, end)] == [0, 0.02, 0.038]
    assert end.snapshots[0].steps == 0
    assert_allclose([totals(s) for s in (*end.snapshots, end)], [(1, 275.02)] * 3, rtol=1e-12)


def test_walls_act_as_periodic_ends_on_symmetric_data():
    def initial(x):
        return 1 + x**2, np.sin(np.pi * x), np.where(np.abs(x) < 0.3, 3, 1)

    walls = weno5(initial, (-1, 1), 0.4, 80, boundary="reflective")
    ring = weno5(initial, (-1, 1), 0.4, 80, boundary="periodic")
    assert_allclose(walls[:4], ring[:4], atol=1e-10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"boundary": "wall"}, "boundary"),
        ({"boundary": ("periodic", "outflow")}, "both ends"),
        ({"cells": 2}, "cells"),
        ({"cfl": 0}, "cfl"),
        ({"t_end": np.nan}, "t_end"),
        ({"save_at": [2]}, "save_at"),
        ({"initial": lambda x: (1, 0, x - 0.5)}, "positive"),
    ],
)
def test_bad_input_is_named(change, message):
    arguments = {"initial": lambda x: (1, 0, 1), "domain": (0, 1), "t_end": 1, "cells": 10}
    with pytest.raises(ValueError, match=message):
        weno5(**arguments | change)


@pytest.mark.parametrize("name", ["shu-osher", "blast-waves"])
def test_fresh_runs_converge_to_the_stored_reference_at_every_tenth(name):
    times = af.benchmark(name).t_end * np.arange(1, 11) / 10

    def errors(cells):
        rows = []
        for found in run(name, cells, save_at=times).snapshots:
            stored = np.array(stored_reference(name, found.time)(found.x))
            rows.append(np.abs(found[1:4] - stored).sum(axis=1) / np.abs(stored).sum(axis=1))
        return np.array(rows)

    coarse, fine = errors(200), errors(1200)
    assert (fine < coarse / 2).all()
    assert fine.max() < 0.03


def test_stored_blast_waves_start_as_a_riemann_problem_and_conserve():
    x = (np.arange(100_000) + 0.5) / 100_000
    assert_allclose(totals((x, *stored_reference("blast-waves", 0.038)(x))), (1, 275.02), rtol=1e-5)
    x = x[x > 0.5]  # at t = 0.0076 the fan's head has only just reached the right wall
    exact = EulerRiemann((1, 0, 0.01), (1, 0, 100))(x - 0.9, 0.0076)[0]
    assert np.abs(stored_reference("blast-waves", 0.0076)(x)[0] - exact).mean() < 2e-3


def test_only_stored_names_and_times_are_served():
    assert stored_reference("shu-osher", 0.2) is None
    assert stored_reference("shu-osher", 1.98) is None
    assert_allclose(stored_reference("shu-osher", 0)(1.0), (1 + 0.2 * np.sin(5), 0, 1), atol=1e-4)
    with pytest.raises(ValueError, match="choose from"):
        stored_reference("sod", 0.2)


def test_thinning_keeps_the_profile():
    full = run("shu-osher", 1200)
    x, density = thinned(full, 600)[:2]
    assert x.size <= 600
    assert np.abs(np.interp(full.x, x, density) - full.density).mean() < 1e-3


def test_regeneration_writes_every_tenth(tmp_path):
    regenerate("shu-osher", 400, tmp_path / "coarse.npz")
    with np.load(tmp_path / "coarse.npz") as file:
        assert_allclose(file["times"], 0.18 * np.arange(11))
        x, density = file["profile10"][:2]
    assert np.abs(density - stored_reference("shu-osher", 1.8)(x)[0]).mean() < 0.03


def test_reading_a_reference_does_not_load_the_weno_solver():
    code = "import sys, afbook.reference; sys.exit('afbook.reference.weno' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
