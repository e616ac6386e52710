"""Orders of convergence, and errors on the paper's benchmarks."""

import numpy as np
import pytest
from scipy.optimize import newton

import afbook as af

GAS_UPDATES = list(af.Euler.updates)


def uneven(cells, kind):
    s = np.linspace(-1, 1, cells + 1)
    if kind == "smooth":
        s += 0.15 * np.sin(np.pi * s)
    if kind == "rough":
        s[1:-1] += np.random.default_rng(cells).uniform(-0.4, 0.4, cells - 1) / cells
    return s


def wave(x):
    return 1 + 0.5 * np.sin(np.pi * x + 0.3)


def steepening(x, t):
    return newton(lambda u: u - wave(x - u * t), wave(x), tol=1e-14)


SMOOTH = {
    "advection": af.Problem(af.Advection(-1), (-1, 1), wave, 0.5, exact=lambda x, t: wave(x + t)),
    "burgers": af.Problem(af.Burgers(), (-1, 1), wave, 0.2, exact=steepening),
    "euler": af.Problem(
        af.Euler(), (-1, 1), lambda x: (wave(x), 0.4, 1), 0.5,
        exact=lambda x, t: (wave(x - 0.4 * t), 0.4, 1),
    ),
}  # fmt: skip


@pytest.mark.parametrize("mesh", ["even", "smooth", "rough"])
@pytest.mark.parametrize(
    ("name", "update"), [(name, u) for name, p in SMOOTH.items() for u in p.equation.updates]
)
def test_third_order_on_smooth_data(name, update, mesh):
    scheme = af.Scheme(update, "none", "none")
    coarse, fine = (af.solve(SMOOTH[name], uneven(n, mesh), scheme).error() for n in (80, 320))
    assert np.log2(coarse / fine) / 2 == pytest.approx(3, abs=0.2)


def test_global_bounds_include_an_extremum_between_mesh_values():
    problem = SMOOTH["advection"]
    assert problem.bounds(*problem.discretize(problem.edges(7))) == pytest.approx((0.5, 1.5), 1e-13)


# L1 errors from an independent transcription of the paper, in the order js, llf, upwind, vh.
ACCURACY_TEST = {
    80: [4.85e-5, 5.28e-5, 1.39e-4, 4.37e-5],
    160: [5.50e-6, 6.84e-6, 2.89e-5, 4.73e-6],
    320: [6.46e-7, 8.80e-7, 6.51e-6, 5.41e-7],
}
OTHERS = {
    "double-rarefaction": [0.029, 0.025, 0.025, 0.026],
    "leblanc": [0.0097, 0.0019, 0.0024, 0.0023],
    "sedov": [0.013, 0.012, 0.012, 0.022],
    "blast-waves": [0.051, 0.029, 0.026, 0.031],
    "shu-osher": [0.012, 0.011, 0.013, 0.012],
}


@pytest.mark.parametrize("update", GAS_UPDATES)
def test_accuracy_near_vacuum(update):
    problem, scheme = af.benchmark("euler-smooth"), af.Scheme(update)
    errors = [af.solve(problem, n, scheme, cfl=0.18).error() for n in ACCURACY_TEST]
    expected = [row[GAS_UPDATES.index(update)] for row in ACCURACY_TEST.values()]
    assert errors == pytest.approx(expected, rel=0.005)
    assert np.log2(errors[1] / errors[2]) == pytest.approx(2 if update == "upwind" else 3, abs=0.2)


def test_the_recommended_scheme_keeps_third_order_near_vacuum():
    coarse, fine = (af.solve(af.benchmark("euler-smooth"), n).error() for n in (160, 320))
    assert np.log2(coarse / fine) > 2.8


@pytest.mark.parametrize("update", GAS_UPDATES)
@pytest.mark.parametrize("name", OTHERS)
def test_gas_benchmarks_stay_positive_and_near_their_references(name, update):
    problem = af.benchmark(name)
    times = np.linspace(0, problem.t_end, 21)
    options = {"scheme": af.Scheme(update), "cfl": problem.cfl[update]}
    for state in af.solve(problem, problem.cells, save_at=times, **options).snapshots:
        for points in (False, True):
            assert state.primitive(points)[[0, 2]].min() > 0
    # Where limiters work hard at a strong shock, round-off changes the error by tens of percent.
    allowed = OTHERS[name][GAS_UPDATES.index(update)] * (1.6 if name == "sedov" else 1.1)
    if name == "blast-waves":  # The table's reference has smeared contacts, 0.0145 from ours.
        allowed = 1.4 * OTHERS[name][GAS_UPDATES.index(update)] + 0.0145
    assert af.solve(problem, problem.cells, **options).error() < allowed


@pytest.mark.parametrize("name", ["double-rarefaction", "leblanc", "sedov", "blast-waves"])
def test_without_limiters_nothing_is_repaired(name):
    problem = af.benchmark(name)
    with pytest.raises(af.SolverError, match=r"negative.* near x = .* at t = .*Try") as caught:
        af.solve(problem, problem.cells, af.Scheme("llf", "none", "none"))
    last = caught.value.solution
    assert last.time < problem.t_end and last.rejected_steps == 0
    assert problem.equation.is_admissible(np.c_[last.averages, last.points]).all()


def test_jacobian_splitting_grows_a_spike_that_flux_splitting_does_not():
    problem = af.benchmark("burgers-square")
    js, llf = (af.solve(problem, 200, af.Scheme(u, "none", "none")) for u in ("js", "llf"))
    assert 38 < js.averages.max() < 40
    assert js.centers[js.averages.argmax()] == pytest.approx(0.2, abs=0.01)
    assert llf.averages.max() < 4


@pytest.mark.parametrize("update", GAS_UPDATES)
def test_the_power_law_runs_with_every_update(update):
    plain, power = (
        af.solve(af.benchmark("sod"), 100, af.Scheme(update, power_law=on), cfl=0.1)
        for on in (False, True)
    )
    assert abs(plain.averages - power.averages).max() > 1e-4
    assert power.error() < 0.01


def test_the_power_law_cuts_the_overshoot_tenfold():
    scheme = af.Scheme("js", "none", "none", power_law=True)
    overshoot = af.solve(af.benchmark("jiang-shu"), 400, scheme, cfl=0.1).points.max() - 1
    assert 2.6e-3 / 2 < overshoot < 2.6e-3 * 2  # The paper's table; it has 5.9e-2 without.


@pytest.mark.parametrize("cells", [1, 2, 800, 801, np.array([-2, -0.3, 0.1, 2])])
def test_sedov_holds_its_energy_on_any_mesh(cells):
    start = af.solve(af.benchmark("sedov"), cells, t_end=0)
    assert start.widths @ start.averages[2] == pytest.approx(3.2e6, rel=1e-12)
