"""A scalar law that the reader defines."""

import math

import numpy as np
import pytest

import afbook as af

TRAFFIC = af.ScalarLaw(lambda u: u * (1 - u))
BUCKLEY_LEVERETT = af.ScalarLaw(lambda u: u**2 / (u**2 + (1 - u) ** 2 / 2))


def buckley_leverett_error(cells, scheme=None):
    return af.solve(af.riemann_problem(BUCKLEY_LEVERETT, 1, 0, 0.4, x0=0.2), cells, scheme).error()


@pytest.mark.parametrize("power_law", [False, True])
@pytest.mark.parametrize("limiter", ["none", "global", "local"])
@pytest.mark.parametrize("update", ["js", "llf"])
def test_burgers_by_its_flux_equals_the_built_in_one(update, limiter, power_law):
    built_in, own = (
        af.solve(
            af.Problem(equation, (0, 1), lambda x: 1.5 + np.sin(2 * np.pi * x), 1e-2),
            40,
            af.Scheme(update, limiter, limiter, power_law),
            save_at=np.linspace(0, 1e-2, 21),  # The same steps for both.
        )
        for equation in (af.Burgers(), af.ScalarLaw(lambda u: u * u / 2))
    )
    assert own.points == pytest.approx(built_in.points, abs=1e-7)


@pytest.mark.parametrize("update", TRAFFIC.updates)
def test_a_traffic_jam_moves_backwards_at_its_exact_speed(update):
    problem = af.riemann_problem(TRAFFIC, 0.3, 1, t_end=1)
    end = af.solve(problem, 200, af.recommended_scheme(TRAFFIC, update=update))
    assert end.centers[np.argmax(end.averages > 0.65)] == pytest.approx(0.5 - 0.3, abs=0.011)


@pytest.mark.parametrize("update", ["llf", "upwind"])
def test_a_green_light_opens_a_fan(update):
    end = af.solve(af.riemann_problem(TRAFFIC, 1, 0, t_end=0.4), 200, af.Scheme(update))
    assert abs(end.averages - np.clip(0.5 - (end.centers - 0.5) / 0.8, 0, 1)).mean() < 2e-3


def test_local_bounds_find_the_entropy_solution_and_global_ones_do_not():
    assert buckley_leverett_error(400) < buckley_leverett_error(100) / 2 < 1e-3
    assert buckley_leverett_error(400, af.Scheme()) > 0.02


@pytest.mark.parametrize(
    "flux", [BUCKLEY_LEVERETT.flux, lambda u: math.sin(9 * u), lambda u: u**1.5]
)
def test_the_speed_bound_covers_the_whole_interval(flux):
    law = BUCKLEY_LEVERETT if flux == BUCKLEY_LEVERETT.flux else af.ScalarLaw(flux)
    surveyed = law.for_kernels(0, 1)
    for a, b in np.random.default_rng(1).uniform(0, 1, (30, 2)):
        u = np.linspace(a, b, 300)
        steepest = abs(np.diff(law.flux(u)) / np.diff(u)).max()
        bound = surveyed.speed_bound(a, b, surveyed.wave_speed(a), surveyed.wave_speed(b))
        assert steepest <= bound < 1.05 * steepest


def test_redefining_the_flux_or_what_it_reads_takes_effect():
    cell = {}
    exec("speed = 1\ndef scaled(u): return speed * u\ndef flux(u): return scaled(u)", cell)

    def front(law):
        problem = af.riemann_problem(law, 1, 0, t_end=0.1)
        return af.solve(problem, 50).averages.mean()

    law = af.ScalarLaw(cell["flux"])
    assert front(law) == pytest.approx(0.6)
    cell["speed"] = 2
    assert front(law) == pytest.approx(0.7)
    exec("def flux(u): return 3 * u if u > 0 else 0", cell)
    assert front(af.ScalarLaw(cell["flux"])) == pytest.approx(0.8)


@pytest.mark.parametrize(
    "flux",
    [
        3,
        lambda u, v: u,
        lambda u: math.log(u),
        lambda u: 1 / u,
        lambda u: (u, u),
        lambda u: eval("u"),
    ],
)
def test_a_bad_flux_is_named(flux):
    with pytest.raises((TypeError, ValueError), match="flux"):
        af.solve(af.riemann_problem(af.ScalarLaw(flux), 1, 0, 0.1), 10)
