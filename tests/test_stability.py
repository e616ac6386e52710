"""The Fourier analysis, against closed forms and against real runs."""

import numpy as np
import pytest

import afbook as af
from afbook.stability import amplification, stable_cfl, symbol

ADVECTION_LIMIT = 0.40959
SCALAR_UPDATES = ["js", "llf", "upwind"]


@pytest.mark.parametrize("update", SCALAR_UPDATES)
def test_the_advection_symbol_has_its_closed_form(update):
    back = np.exp(-0.7j)
    expected = [[0, back - 1], [6, -4 - 2 * back]]
    np.testing.assert_allclose(symbol(af.Advection(), 0.7, update), expected, atol=1e-9)


def test_amplification_is_the_cubic_taylor_polynomial():
    z = np.array([0.3, -2, 1j, -1 + 2j])
    np.testing.assert_allclose(amplification(z), 1 + z + z**2 / 2 + z**3 / 6)


@pytest.mark.parametrize("update", SCALAR_UPDATES)
@pytest.mark.parametrize("speed", [1, -2.5, 1e-9])
def test_advection_has_one_limit(update, speed):
    assert stable_cfl(af.Advection(speed), update) == pytest.approx(ADVECTION_LIMIT, abs=1e-5)


@pytest.mark.parametrize("update", ["js", "llf"])
@pytest.mark.parametrize("mach", [0, 0.3, -1, 4, 30])
def test_js_and_llf_keep_that_limit_for_a_gas(update, mach):
    assert stable_cfl(af.Euler(), update, mach) == pytest.approx(ADVECTION_LIMIT, abs=1e-4)


@pytest.mark.parametrize("update", ["upwind", "van-leer-haenel"])
def test_the_direction_of_the_flow_does_not_matter(update):
    assert stable_cfl(af.Euler(), update, 0.6) == pytest.approx(
        stable_cfl(af.Euler(), update, -0.6)
    )


def ripple_growth(equation, update, mach, cfl):
    """By how much a real, unlimited run multiplies a tiny ripple of many wavelengths."""

    def initial(x):
        ripple = 1e-9 * np.sin(4000 * x**2)
        if equation.is_scalar:
            return 1 + ripple
        return 1 + ripple, mach + ripple, 1 / equation.gamma + 2 * ripple  # All three waves.

    problem = af.Problem(equation, (0, 1), initial, t_end=8 / (1 + mach), boundary="periodic")
    try:
        solution = af.solve(problem, 48, af.Scheme(update, "none", "none"), cfl=cfl)
    except af.SolverError:
        return np.inf
    return abs(np.atleast_2d(solution.points)[0] - 1).max() / 1e-9


@pytest.mark.parametrize(
    ("equation", "update", "mach"),
    [
        (af.Advection(), "llf", 0),
        (af.Burgers(), "upwind", 0),
        (af.Euler(), "js", 0.5),
        (af.Euler(), "llf", 2),
        (af.Euler(), "upwind", 0),
        (af.Euler(), "upwind", 0.3),
        (af.Euler(), "van-leer-haenel", 0),
        (af.Euler(), "van-leer-haenel", 3),
    ],
)
def test_real_runs_turn_unstable_at_the_limit(equation, update, mach):
    limit = stable_cfl(equation, update, mach)
    assert ripple_growth(equation, update, mach, 0.98 * limit) < 10
    assert ripple_growth(equation, update, mach, 1.02 * limit) > 1e3


def test_no_step_is_short_enough_where_the_limit_is_zero():
    assert stable_cfl(af.Euler(3), "van-leer-haenel", 3) == 0
    assert ripple_growth(af.Euler(3), "van-leer-haenel", 3, 0.02) > 1e3


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((af.Euler,), TypeError, "brackets"),
        ((af.Euler(), "roe"), ValueError, "unknown update"),
        ((af.Burgers(), "van-leer-haenel"), ValueError, "does not apply"),
        ((af.Advection(), "llf", 1), ValueError, "gas only"),
        ((af.Advection(0),), ValueError, "no wave speed"),
        ((af.Euler(), "llf", np.nan), ValueError, "finite"),
        ((af.Euler(), "llf", 31), ValueError, "between"),
    ],
)
def test_bad_requests_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        stable_cfl(*arguments)
