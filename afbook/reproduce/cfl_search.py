"""The largest stable CFL number: found by running, and predicted by Fourier analysis."""

from bisect import bisect_left

import numpy as np

import afbook as af
from afbook.stability import stable_cfl

SAFE, LARGEST = 5, 80  # The search range, in hundredths.
STABILITY_TEST = (
    "A run is stable if it finishes, redoes at most 1% of its steps, and has at most twice the "
    f"error of the run at CFL {SAFE / 100}. Bisection finds the limit to 0.01."
)


def search_cfl(problem: af.Problem, cells: int, scheme: af.Scheme) -> float:
    """The largest CFL number that passes STABILITY_TEST, or 0 if even the smallest breaks down."""
    try:
        baseline = af.solve(problem, cells, scheme, cfl=SAFE / 100, progress=False)
    except af.SolverError:
        return 0.0

    def is_unstable(hundredths: int) -> bool:
        try:
            run = af.solve(
                problem,
                cells,
                scheme,
                cfl=hundredths / 100,
                max_steps=baseline.steps,
                progress=False,
            )
        except af.SolverError:
            return True
        return run.rejected_steps > run.steps / 100 or run.error() > 2 * baseline.error()

    return (SAFE + bisect_left(range(SAFE + 1, LARGEST + 1), True, key=is_unstable)) / 100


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
