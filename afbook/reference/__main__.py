"""Compute the stored references anew: `python -m afbook.reference`."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from afbook import benchmark

from . import _CELLS, _path
from .weno import WenoSolution, weno5


def thinned(solution: WenoSolution, points: int) -> NDArray[np.float32]:
    """Return the rows x, density, velocity and pressure at no more than `points` points.

    Linear interpolation errs least when the points crowd as the square root of the curvature.
    """
    rows = np.array(solution[:4])
    sizes = np.abs(rows[1:]).max(axis=1, keepdims=True).clip(min=1e-30)
    curvature = (np.abs(np.diff(rows[1:], 2)) / sizes).max(axis=0)
    crowding = np.sqrt(np.maximum(np.r_[0, curvature], np.r_[curvature, 0]))
    distance = np.r_[0, np.cumsum(crowding + crowding.mean() / 10)]
    keep = np.unique(np.searchsorted(distance, np.linspace(0, distance[-1], points)))
    return rows[:, keep].astype(np.float32)


def regenerate(name: str, cells: int, path: Path) -> None:
    """Solve a benchmark and store its profile at every tenth of the final time."""
    problem = benchmark(name)
    times = np.linspace(0, problem.t_end, 11)
    with tqdm(desc=name, total=1.001, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        solution = weno5(
            problem.initial,
            problem.domain,
            problem.t_end,
            cells,
            boundary=problem.boundary,
            cfl=0.8,
            save_at=times,
            progress=bar.update,
        )
    profiles: dict[str, Any] = {
        f"profile{k}": thinned(snapshot, 12000 if snapshot.time == problem.t_end else 3000)
        for k, snapshot in enumerate(solution.snapshots)
    }
    np.savez_compressed(path, times=times, **profiles)


if __name__ == "__main__":
    argparse.ArgumentParser(prog="python -m afbook.reference", description=__doc__).parse_args()
    for name, cells in _CELLS.items():
        regenerate(name, cells, _path(name))
