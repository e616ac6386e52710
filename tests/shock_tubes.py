"""Shock tubes that the default scheme must handle: ten standard ones, and random ones."""

import numpy as np

import afbook as af

CONSERVED = ("density", "momentum", "energy")

# name: left, right, x0, t_end. Most are from Toro (2009); Noh's is from Noh (1987).
STANDARD = {
    "Sod": ((1, 0, 1), (0.125, 0, 0.1), 0.5, 0.2),
    "Sonic rarefaction": ((1, 0.75, 1), (0.125, 0, 0.1), 0.3, 0.2),
    "Two rarefactions": ((1, -2, 0.4), (1, 2, 0.4), 0.5, 0.15),
    "Strong shock": ((1, 0, 1000), (1, 0, 0.01), 0.5, 0.012),
    "Collision": ((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.0950), 0.4, 0.035),
    "Strong shock, stationary contact": ((1, -19.59745, 1000), (1, -19.59745, 0.01), 0.8, 0.012),
    "Contact at rest": ((1.4, 0, 1), (1, 0, 1), 0.5, 2),
    "Slow shock": ((3.857143, -0.810631, 31 / 3), (1, -3.44, 1), 0.5, 1),
    "Noh": ((1, 1, 1e-6), (1, -1, 1e-6), 0.5, 1),
    "Vacuum forms": ((1, -4, 0.4), (1, 4, 0.4), 0.5, 0.1),
}


def standard_tube(name):
    left, right, x0, t_end = STANDARD[name]
    return af.riemann_problem(af.Euler(), left, right, t_end, x0)


def random_tube(seed):
    """Densities over 8 decades, pressures over 12, Mach numbers to 10, gamma from 1.1 to 3.

    Returns the problem, which ends when its fastest wave has gone 0.4, and that wave's speed.
    """
    rng = np.random.default_rng(seed)
    gamma = rng.uniform(1.1, 3)
    density, pressure = 10 ** rng.uniform(-4, 4, 2), 10 ** rng.uniform(-6, 6, 2)
    sound = np.sqrt(gamma * pressure / density)
    velocity = rng.uniform(-10, 10, 2) * sound
    left, right = np.transpose([density, velocity, pressure])
    waves = af.exact.EulerRiemann(tuple(left), tuple(right), gamma)
    speed = max(waves.max_speed, *(abs(velocity) + sound))
    return af.riemann_problem(af.Euler(gamma), left, right, 0.4 / speed), speed


def judge_random_tube(seed, scheme=None, cfl=None, cells=200):
    """The steps as a multiple of the nominal number, and the three relative L1 errors.

    Nominal steps follow from the fastest wave. Each conserved variable's error is taken relative
    to its own largest exact average. Raises SolverError beyond ten times the nominal steps.
    """
    problem, speed = random_tube(seed)
    nominal = problem.t_end * speed * cells / (cfl or af.recommended_cfl(problem.equation, scheme))
    solution = af.solve(problem, cells, scheme, cfl=cfl, max_steps=round(10 * nominal))
    for states in (solution.averages, solution.points):
        assert problem.equation.is_admissible(states).all()
    largest = abs(solution._reference_averages).max(axis=1)
    return solution.steps / nominal, *([solution.error(name) for name in CONSERVED] / largest)
