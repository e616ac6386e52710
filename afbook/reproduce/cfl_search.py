"""The largest stable CFL number: found by running, and predicted by Fourier analysis."""

import math
from functools import partial

import numpy as np

import afbook as af
from afbook.stability import stable_cfl

SAFE, LARGEST = 5, 80  # The search range, in hundredths.
STABILITY_TEST = (
    f"A run is stable if, beside the run at CFL {SAFE / 100}, it has at most twice the error and "
    "1.25 times the steps that its CFL number calls for, and redoes at most 1% of them. The CFL "
    "number rises by 0.05 and then by 0.01, up to the first unstable run."
)


def search_cfl(problem: af.Problem, cells: int, scheme: af.Scheme) -> float:
    """The largest CFL number that passes STABILITY_TEST, or 0 if even the smallest breaks down."""
    solve = partial(af.solve, problem, cells, scheme, progress=False)
    try:
        baseline = solve(cfl=SAFE / 100)
    except af.SolverError:
        return 0.0

    def is_stable(hundredths: int) -> bool:
        # An instability can hide by raising the wave speed, which shortens the steps again.
        steps = math.ceil(1.25 * baseline.steps * SAFE / hundredths)
        try:
            run = solve(cfl=hundredths / 100, max_steps=steps)
        except af.SolverError:
            return False
        return run.rejected_steps <= run.steps / 100 and run.error() <= 2 * baseline.error()

    # No bisection: with limiters, a run can pass by luck well above the first failure.
    limit = SAFE
    for increment in (5, 1):
        while limit < LARGEST and is_stable(limit + increment):
            limit += increment
    return limit / 100


def predict_cfl(problem: af.Problem, update: str) -> float:
    """The linear limit of the least stable state in the final reference solution.

    The fastest state sets the time step, so a slower one sees a smaller CFL number of its own.
    """
    equation, reference = problem.equation, problem.reference(problem.t_end)
    if not isinstance(equation, af.Euler) or reference is None:
        return stable_cfl(equation, update)
    states = reference(np.linspace(*problem.domain, 400))
    density, velocity, pressure = states[:, (states[[0, 2]] > 0).all(axis=0)]
    sound = np.sqrt(equation.gamma * pressure / density)
    speed, mach = abs(velocity) + sound, np.round(abs(velocity) / sound, 1)
    return min(
        stable_cfl(equation, update, m) * speed.max() / speed[mach == m].max()
        for m in np.unique(mach)
    )
