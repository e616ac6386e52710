"""What holds exactly or to round-off: conservation, symmetries, splittings and bounds."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import afbook as af
from afbook.arithmetic import Vector
from afbook.method import convex_limiting, scaling_limiter
from afbook.method.block import BLOCK
from afbook.method.point_update import splitting_llf

GAS = af.Euler()
EQUATIONS = [af.Advection(-0.7), af.Burgers(), GAS]
CASES = [(equation, update) for equation in EQUATIONS for update in equation.updates]
seeded = settings(max_examples=60, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**32 - 1)


def bumps(equation, x):
    u = 1 + 0.5 * np.sin(2 * np.pi * x) + (abs(x - 0.31) < 0.1)
    return u - 1 if equation.is_scalar else (u, 0.3 * np.sin(np.pi * x), u**3)


def random_states(rng, n, decades=4):
    rho, p = 10 ** rng.uniform(-decades, decades, (2, n))
    return np.array([rho, rng.uniform(-5, 5, n) * np.sqrt(p / rho), p])


def random_problem(equation, rng, cells=12):
    """Unrelated states at the points and inside the cells."""
    size = 2 * cells + 1
    table = rng.uniform(-1, 2, size) if equation.is_scalar else random_states(rng, size)

    def initial(x):
        return table[..., np.where(x == np.round(x), 2 * x, 2 * np.floor(x) + 1).astype(int)]

    return af.Problem(equation, (0, cells), initial, 1e9), table


def take_steps(problem, cells, scheme, steps, cfl=0.4):
    with pytest.raises(af.SolverError, match="max_steps") as caught:
        af.solve(problem, cells, scheme, cfl=cfl, max_steps=steps)
    return caught.value.solution


@pytest.mark.parametrize("power_law", [False, True])
@pytest.mark.parametrize(("equation", "update"), CASES)
def test_conservation_on_an_uneven_mesh_of_several_blocks(equation, update, power_law):
    problem = af.Problem(equation, (0, 1), lambda x: bumps(equation, x), 0.03)
    edges = np.linspace(0, 1, 2 * BLOCK + 4) ** 1.1
    scheme = af.recommended_scheme(equation, update=update, power_law=power_law)
    end = af.solve(problem, edges, scheme, save_at=[0])
    assert end.averages @ end.widths == pytest.approx(
        end.snapshots[0].averages @ end.widths, abs=1e-13
    )
    assert np.array_equal(end.points[..., 0], end.points[..., -1])


@pytest.mark.parametrize("power_law", [False, True])
@pytest.mark.parametrize("update", GAS.updates)
def test_mirror_symmetry(update, power_law):
    scheme = af.recommended_scheme(GAS, update=update, power_law=power_law)
    one, other = (
        af.solve(af.riemann_problem(GAS, left, right, 0.4), 64, scheme)
        for left, right in [((1, 0.2, 1), (0.2, 0, 0.1)), ((0.2, 0, 0.1), (1, -0.2, 1))]
    )
    assert np.array_equal(one.averages, GAS.mirror(other.averages[:, ::-1]))
    assert np.array_equal(one.points, GAS.mirror(other.points[:, ::-1]))


@pytest.mark.parametrize("cells", [1, 2, 32])
@pytest.mark.parametrize(("equation", "update"), [case for case in CASES if case[0].has_walls])
def test_a_wall_equals_its_mirrored_periodic_problem(equation, update, cells):
    def mirrored(x):
        sign = np.sign(x) * (abs(x) < 1)
        u = 1 + abs(x) * (abs(x) <= 0.5)
        return sign * u if equation.is_scalar else (u, sign * abs(x) * (1 - abs(x)), u**2)

    scheme = af.recommended_scheme(equation, update=update)
    walled = af.solve(af.Problem(equation, (0, 1), mirrored, 0.6, "reflective"), cells, scheme)
    whole = af.solve(af.Problem(equation, (-1, 1), mirrored, 0.6), 2 * cells, scheme)
    assert walled.averages == pytest.approx(whole.averages[..., cells:], abs=1e-11)
    assert walled.points == pytest.approx(whole.points[..., cells:], abs=1e-11)


@pytest.mark.parametrize(("equation", "update"), CASES)
def test_a_shift_by_whole_cells_shifts_the_result(equation, update):
    cells, shift = 2 * BLOCK, 77  # A power of two, so that the shifted data are the same floats.

    def run(offset):
        def initial(x):
            return bumps(equation, np.floor((x - offset) % 1 * cells / 4) * 4 / cells)

        return af.solve(af.Problem(equation, (0, 1), initial, 0.05), cells, af.Scheme(update))

    plain, shifted = run(0), run(shift / cells)
    assert np.array_equal(np.roll(plain.averages, shift, axis=-1), shifted.averages)
    assert np.array_equal(np.roll(plain.points[..., 1:], shift, axis=-1), shifted.points[..., 1:])


@pytest.mark.parametrize("power_law", [False, True])
@pytest.mark.parametrize("boundary", ["periodic", "outflow"])
@pytest.mark.parametrize("update", ["llf", "upwind"])
def test_the_splittings_equal_js_for_advection(update, boundary, power_law):
    advection = af.Advection(-0.7)
    problem = af.Problem(advection, (0, 1), lambda x: np.exp(np.sin(6 * x)), 0.3, boundary)
    js, other = (
        af.solve(problem, 30, af.Scheme(u, "none", "none", power_law)) for u in ("js", update)
    )
    assert other.points == pytest.approx(js.points, abs=1e-10)


@seeded
@given(seeds, st.floats(1.05, 3))
def test_each_splitting_adds_up_to_the_flux(seed, gamma):
    gas = af.Euler(gamma)
    u = gas.conserved(random_states(np.random.default_rng(seed), 20))
    flux, speed = gas.flux(u), gas.wave_speed(u)
    size = np.array([u[0] * speed, u[0] * speed**2, u[2] * speed])
    for split in (
        gas.splitting_upwind,
        gas.splitting_van_leer_haenel,
        lambda u, sign: splitting_llf(u, flux, speed, sign),
    ):
        assert abs(np.array(split(u, +1) + split(u, -1) - flux) / size).max() < 1e-13


@pytest.mark.parametrize("mach", [-2, -0.4, 0.7, 1.5])
def test_jacobian_splitting_matches_numerical_eigenvectors(mach):
    u = np.array(GAS.conserved((1.4, mach, 1)))
    jacobian = np.imag(GAS.flux(u[:, None] + 1e-30j * np.eye(3))) / 1e-30
    speeds, r = np.linalg.eig(jacobian)
    plus, minus = (r * part(speeds, 0) @ np.linalg.inv(r) for part in (np.maximum, np.minimum))
    a, b = np.random.default_rng(0).normal(size=(2, 3))
    assert GAS.split_jacobian(u, a, b) == pytest.approx(plus @ a + minus @ b)
    assert GAS.splitting_upwind(u, +1) == pytest.approx(plus @ u)


LIMITED = st.sampled_from(["global", "local"])


@seeded
@given(seeds, st.sampled_from(CASES[:6]), LIMITED, LIMITED, st.booleans(), st.floats(0.05, 2))
def test_limited_scalar_steps_stay_in_bounds(seed, case, averages, points, power_law, cfl):
    problem, table = random_problem(case[0], np.random.default_rng(seed))
    end = take_steps(problem, 12, af.Scheme(case[1], averages, points, power_law), 3, cfl)
    values = np.r_[end.averages, end.points]
    assert table.min() <= values.min() and values.max() <= table.max()
    assert end.averages.sum() == pytest.approx(table[1::2].sum(), abs=1e-12)


@seeded
@given(seeds, st.sampled_from(list(GAS.updates)), st.booleans(), st.sampled_from([0, 0.1]))
def test_a_limited_gas_step_stays_positive(seed, update, power_law, floor):
    problem, table = random_problem(GAS, np.random.default_rng(seed))
    scheme = af.Scheme(update, power_law=power_law, relative_floor=floor)
    end = take_steps(problem, 12, scheme, 1)
    assert GAS.is_admissible(np.c_[end.averages, end.points]).all()
    assert end.averages[0].sum() == pytest.approx(table[0, 1::2].sum(), rel=1e-13)


@seeded
@given(seeds)
def test_the_gas_limiters_reach_their_floors_without_step_rejection(seed):
    rng = np.random.default_rng(seed)
    low = GAS.conserved(random_states(rng, 1, decades=2)[:, 0])
    change = Vector(*(3 * rng.normal(size=3) * np.array(low)))
    flux = convex_limiting.limit_gas_flux(GAS, change, low, 2.0, 0.1)
    for state in (
        low + flux / 2,
        low - flux / 2,
        scaling_limiter.scale_gas(GAS, low + change, low, 0.1),
    ):
        assert state[0] > 0.0999 * low[0] and GAS.pressure(state) > 0.0999 * GAS.pressure(low)


def test_too_long_a_step_is_halved_and_counted():
    solution = af.solve(af.benchmark("jiang-shu"), 100, cfl=1.7, t_end=0.2)
    assert solution.rejected_steps > 0 and solution.time == 0.2
    assert solution.averages.min() >= 0 and solution.averages.max() <= 1
