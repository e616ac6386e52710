"""The exact solutions against published values and against the equations themselves."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.optimize import brentq

from afbook.exact import (
    EulerRiemann,
    advection,
    burgers_riemann,
    burgers_square,
    isentropic_flow,
    scalar_riemann,
    sedov,
    sedov_constant,
    sedov_shock,
)

pytestmark = pytest.mark.filterwarnings("error")
seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)
SOD = (1, 0, 1), (0.125, 0, 0.1)


def conserved(state, gamma):
    rho, v, p = state
    return np.array([rho, rho * v, p / (gamma - 1) + rho * v**2 / 2])


def flux(state, gamma):
    _, v, p = state
    return v * conserved(state, gamma) + np.array([0 * p, p, p * v])


def assert_solves_euler(solution, x, t, gamma, tolerance):
    """Central differences of U_t and F_x cancel."""
    h = 1e-5
    u_t = conserved(solution(x, t + h), gamma) - conserved(solution(x, t - h), gamma)
    f_x = flux(solution(x + h, t), gamma) - flux(solution(x - h, t), gamma)
    assert (np.abs(u_t + f_x).max(axis=1) < tolerance * np.abs(f_x).max(axis=1)).all()


# Scalar laws


@pytest.mark.parametrize("speed", [1.0, -2.5, 0.0])
def test_advection_wraps_round(speed):
    x = np.linspace(1, 4, 31)

    def wave(x):
        assert ((x >= 1) & (x <= 4)).all()
        return np.sin(2 * np.pi * x / 3)

    expected = np.sin(2 * np.pi * (x - 7.3 * speed) / 3)
    assert_allclose(advection(wave, speed, (1, 4), x, 7.3), expected, atol=1e-13)


@pytest.mark.parametrize("t", [0, 2, 6])
def test_advection_returns_exactly_after_whole_periods(t):
    x = np.array([-0.6, -0.4, -0.2, 0.1, 0.2])
    assert_array_equal(advection(lambda x: x, 1, (-1, 1), x, t), x)


def test_burgers_riemann():
    assert_array_equal(burgers_riemann(2, -1, [-1, 0.99, 1.01], 2), [2, 2, -1])
    assert_array_equal(burgers_riemann(-1, 2, [-3, -1, 1, 5], 2), [-1, -0.5, 0.5, 2])
    assert_array_equal(burgers_riemann(-1, 2, [-1e-9, 1e-9], 0), [-1, 2])


@pytest.mark.parametrize("t", [0.1, 0.26, 0.28, 0.5, 1.6, 1.7, 9.0])
def test_burgers_square_obeys_the_lax_oleinik_formula(t):
    x, foot = np.linspace(-1, 1, 53), np.linspace(-12, 12, 48001)
    initial = np.where(np.abs((foot + 2.5e-4 + 1) % 2 - 1) < 0.2, 2, -1)
    potential = np.r_[0, np.cumsum(initial[:-1])] * 5e-4
    best = np.array([foot[np.argmin(potential + (at - foot) ** 2 / (2 * t))] for at in x + 1e-3])
    assert_allclose(burgers_square(x + 1e-3, t), (x + 1e-3 - best) / t, atol=5e-4 / t)


def test_burgers_square_at_the_start_and_the_end():
    assert_array_equal(burgers_square([-0.2, -0.19, 0.19, 0.2, 2.1], 0), [-1, 2, 2, -1, 2])
    assert_allclose(burgers_square([0.395445, 0.395446], 0.5), [1.19089, -1], rtol=1e-14)


@pytest.mark.parametrize("t", [0, 0.4])
@pytest.mark.parametrize("states", [(2, -1), (-1, 2), (0.5, 3), (1, 1)])
def test_osher_formula_gives_burgers(states, t):
    x = np.linspace(-2, 2, 100)
    found = scalar_riemann(lambda u: u**2 / 2, *states, x, t)
    assert_allclose(found, burgers_riemann(*states, x, t), atol=1e-6)


def test_cubic_flux_gives_a_shock_joined_to_a_fan():
    # The tangent from u = -1 touches u^3 at u = 1/2, with slope 3/4.
    x = np.r_[np.linspace(0.01, 4, 200), 0.75 - 1e-6, 0.75 + 1e-6]
    expected = np.where(x < 0.75, -1, np.minimum(np.sqrt(x / 3), 1))
    assert_allclose(scalar_riemann(lambda u: u**3, -1, 1, x, 1), expected, atol=1e-6)
    assert_allclose(scalar_riemann(lambda u: u**3, 1, -1, x, 1), -expected, atol=1e-6)


def test_buckley_leverett_front():
    # With equal viscosities the front has height 1 / sqrt(2) and speed (1 + sqrt(2)) / 2.
    x = (1 + np.sqrt(2)) / 2 + np.array([-1e-6, 1e-6])
    found = scalar_riemann(lambda u: u**2 / (u**2 + (1 - u) ** 2), 1, 0, x, 1)
    assert_allclose(found, [np.sqrt(0.5), 0], atol=1e-6)


# The smooth flow


def test_isentropic_flow_starts_from_its_data_and_solves_the_equations():
    x = np.linspace(-1, 1, 41)
    rho = 1 + (1 - 1e-7) * np.sin(np.pi * x)
    assert_array_equal(isentropic_flow(x, 0), [rho, 0 * x, rho**3])
    assert_solves_euler(isentropic_flow, x, 0.1, 3, 1e-7)


@pytest.mark.parametrize("t", [0.1, 0.17])
def test_isentropic_flow_carries_its_invariants_to_round_off(t):
    foot = np.linspace(-1, 1, 201)
    sound = np.sqrt(3) * (1 + (1 - 1e-7) * np.sin(np.pi * foot))
    for sign in (-1, 1):
        rho, v, _ = isentropic_flow(foot + sign * sound * t, t)
        assert_allclose(np.sqrt(3) * rho + sign * v, sound, rtol=0, atol=1e-13)


# The Euler Riemann problem


# Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4: p*, v*, rho*L, rho*R.
@pytest.mark.parametrize(
    ("left", "right", "star"),
    [
        (*SOD, (0.30313, 0.92745, 0.42632, 0.26557)),
        ((1, -2, 0.4), (1, 2, 0.4), (0.00189, 0, 0.02185, 0.02185)),
        ((1, 0, 1000), (1, 0, 0.01), (460.894, 19.5975, 0.57506, 5.99924)),
        ((1, 0, 0.01), (1, 0, 100), (46.0950, -6.19633, 5.99242, 0.57511)),
        (
            (5.99924, 19.5975, 460.894),
            (5.99242, -6.19633, 46.0950),
            (1691.64, 8.68975, 14.2823, 31.0426),
        ),
    ],
)
def test_star_states_of_toro(left, right, star):
    exact = EulerRiemann(left, right)
    found = exact.star_pressure, exact.star_velocity, *exact.star_densities
    assert found == pytest.approx(star, rel=1e-5, abs=5e-6)


def test_maximum_speeds_of_guermond_and_popov():
    assert EulerRiemann((1, 0, 0.01), (1, 0, 100)).max_speed == pytest.approx(11.8321595662, 1e-11)
    fast = EulerRiemann((1, 10, 1000), (1, 10, 0.01))
    assert fast.max_speed == pytest.approx(33.5175369669, 1e-11)


@st.composite
def tubes(draw):
    gamma = draw(st.sampled_from([1.01, 1.1, 1.4, 5 / 3, 3, 7]))

    def state():
        rho, p = 10 ** draw(st.floats(-4, 4)), 10 ** draw(st.floats(-6, 6))
        return np.array([rho, round(draw(st.floats(-10, 10)), 6) * np.sqrt(gamma * p / rho), p])

    return state(), state(), gamma


@seeded
@given(tubes())
def test_each_wave_obeys_its_jump_conditions(tube):
    left, right, gamma = tube
    exact = EulerRiemann(*tube)
    speeds = exact.wave_speeds
    assert (np.diff(speeds) >= -1e-14 * exact.max_speed).all()
    sides = (left, 0, -1, speeds[1]), (right, 1, 1, speeds[3])
    for ahead, side, sign, tail in sides:
        behind = exact.star_densities[side], exact.star_velocity, exact.star_pressure
        sound = np.sqrt(gamma * ahead[2] / ahead[0])
        if exact.vacuum:
            assert tail == pytest.approx(ahead[1] - sign * 2 * sound / (gamma - 1), 1e-9)
        elif behind[2] > ahead[2]:  # Rankine-Hugoniot
            terms = [(flux(s, gamma), tail * conserved(s, gamma)) for s in (ahead, behind)]
            residual = terms[0][0] - terms[0][1] - terms[1][0] + terms[1][1]
            assert (np.abs(residual) <= 1e-11 * np.abs(terms).sum(axis=(0, 1))).all()
        else:  # the entropy and one Riemann invariant cross a fan unchanged
            cooled = (behind[2] / ahead[2]) ** ((gamma - 1) / (2 * gamma))
            assert behind[0] / ahead[0] == pytest.approx(cooled ** (2 / (gamma - 1)), 1e-10, 0)
            gain = sign * 2 * sound * (cooled - 1) / (gamma - 1)
            assert abs(behind[1] - ahead[1] - gain) <= 1e-11 * (sound + abs(ahead[1]))


@seeded
@given(tubes(), st.sampled_from([1e-24, 1, 1e24]), st.sampled_from([1e-24, 1, 1e24]))
def test_units_and_mirroring_change_nothing(tube, mass, speed):
    left, right, gamma = tube
    units = np.array([mass, -speed, mass * speed**2])
    exact, other = EulerRiemann(*tube), EulerRiemann(right * units, left * units, gamma)
    x = np.linspace(-1.1, 1.13, 50) * exact.max_speed
    (rho, v, p), found = exact(x, 1), other(-x * speed, 1) / units[:, None]
    assert rho.min() >= 0 and p.min() >= 0
    assert_allclose(found[::2], [rho, p], rtol=1e-8, atol=1e-200)
    assert_allclose(found[1], v, rtol=0, atol=1e-12 * exact.max_speed)


@pytest.mark.parametrize("gamma", [1.1, 1.4, 3])
@pytest.mark.parametrize(
    "states",
    [SOD, ((1, -25, 0.4), (2, 24, 1)), ((2, 0, 1e9), (1e-3, 0, 1)), ((1, 3, 1), (2, 0, 5))],
)
def test_riemann_solution_conserves(states, gamma):
    exact = EulerRiemann(*states, gamma)
    edges = np.array([-2 * exact.max_speed, *exact.wave_speeds, 2 * exact.max_speed])
    nodes, weights = np.polynomial.legendre.leggauss(30)
    half = np.diff(edges)[:, None] / 2
    u = conserved(exact(edges[:-1, None] + half * (1 + nodes), 1), gamma) * half * weights
    left, right = states
    expected = edges[-1] * (conserved(left, gamma) + conserved(right, gamma))
    expected += flux(left, gamma) - flux(right, gamma)
    assert_allclose(u.sum(axis=(1, 2)), expected, rtol=1e-11)


@seeded
@given(tubes())
def test_a_lone_contact_and_equal_states_are_exact(tube):
    left, right, gamma = tube
    x = np.linspace(-20, 20, 40) * np.sqrt(left[2] / left[0])
    assert (np.transpose(EulerRiemann(left, left, gamma)(x, 1)) == left).all()
    rho, v, p = EulerRiemann((left[0], 0, left[2]), (right[0], 0, left[2]), gamma)(x, 1)
    assert_array_equal(rho, np.where(x < 0, left[0], right[0]))
    assert (v == 0).all() and (p == left[2]).all()


def test_vacuum_forms_at_the_escape_speed():
    touching = EulerRiemann((7, -1, 0.2), (7, 1, 0.2))
    assert touching.vacuum and touching.star_pressure == 0
    assert_allclose(touching([0.0], 0.3), 0, atol=1e-15)
    almost = EulerRiemann((7, -1 + 1e-6, 0.2), (7, 1 - 1e-6, 0.2))
    assert not almost.vacuum
    assert almost.star_pressure == pytest.approx(0.2 * 1e-6**7, 1e-7, 0)


def test_riemann_solution_starts_from_its_data():
    assert_array_equal(np.transpose(EulerRiemann(*SOD)([-1e-300, 1e-300], 0)), SOD)


# Sedov


def test_sedov_values_of_exactpack():
    assert sedov_constant(1.4) == pytest.approx(0.538742792, abs=5e-10)
    radius = sedov_shock(1e-3)
    assert radius == pytest.approx(1.437406165, abs=5e-10)
    assert_allclose(sedov(radius * (1 - 1e-12), 1e-3), (6, 798.559, 765235.7), rtol=1e-7)
    assert sedov(radius * (1 + 1e-12), 1e-3) == (1, 0, 0)


@pytest.mark.parametrize("gamma", [1.1, 1.4, 2, 3])
def test_sedov_conserves_and_solves_the_equations(gamma):
    def blast(x, t):
        return sedov(x, t, 5.0, 2.0, gamma)

    radius = sedov_shock(0.7, 5.0, 2.0, gamma)
    for k, expected in ((0, 2.0 * radius), (2, 5.0 / 2)):
        total, _ = quad(lambda x, k=k: conserved(blast(x, 0.7), gamma)[k], 0, radius, epsabs=1e-11)
        assert total == pytest.approx(expected, 1e-9)
    assert_solves_euler(blast, np.linspace(-0.95, 0.95, 20) * radius, 0.7, gamma, 1e-5)


@pytest.mark.parametrize("xi", [0.5, 1e-2, 1e-8])
def test_sedov_density_follows_the_closed_form_to_the_centre(xi):
    # Sedov's parametric solution for gamma = 7/5, with w = velocity / (xi * shock speed).
    def factors(log_gap):
        w = (1 + np.exp(log_gap) / 6) / 1.4
        return 1.2 * w, np.exp(log_gap), 3 - 2.4 * w, 6 * (1 - w)

    def position(log_gap):
        return np.prod(np.power(factors(log_gap), [-2 / 3, 2 / 9, -5 / 9, 0]))

    log_gap = brentq(lambda s: np.log(position(s) / xi), -200, 0, xtol=1e-14)
    expected = 6 * np.prod(np.power(factors(log_gap), [0, 5 / 9, 25 / 9, -10 / 3]))
    assert_allclose(sedov(xi * sedov_shock(1.0), 1.0)[0], expected, rtol=1e-10)


def test_sedov_at_the_centre_and_at_the_start():
    assert_allclose(sedov(0, 1e-3), (0, 0, sedov(1e-6, 1e-3)[2]), rtol=1e-10)
    assert_array_equal(sedov([-1, 0, 1], 0), [[1, 1, 1], [0, 0, 0], [0, 0, 0]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: burgers_square([0.0], -1), "t must"),
        (lambda: burgers_riemann(1, 0, [np.nan], 1), "x must"),
        (lambda: advection(np.sin, 1, (1, 1), [0.0], 1), "domain"),
        (lambda: scalar_riemann(lambda u: u + np.inf, 0, 1, [0.0], 1), "flux must"),
        (lambda: isentropic_flow([0.0], 0.19), "shocks form at t = 0.183776"),
        (lambda: isentropic_flow([0.0], 0.1, 1), "amplitude"),
        (lambda: EulerRiemann((1, 0, -1), (1, 0, 1)), "left pressure"),
        (lambda: EulerRiemann((1, 0, 1), (1, 0)), "right state"),
        (lambda: EulerRiemann(*SOD, gamma=1), "gamma"),
        (lambda: sedov([0.0], 1, energy=0), "energy"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
