"""Measure afbook beside PyClaw, in one run on one thread: `make benchmark`.

Times are processor times, the least of several runs taken in turn, and exclude compiling.
afbook's include its set-up; PyClaw's do not. Run it on an idle machine.
"""

import dataclasses
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from functools import partial
from pathlib import Path

import numba
import numpy as np

import afbook as af
from afbook import _jit, _run
from afbook.method.time_stepping import advance
from tests.measure.peers import classic, run_pyclaw, sharpclaw

REPEATS = 15
PATIENCE = 6  # Seconds. A solver that is still short of the target then has clearly lost.
SHU_OSHER, BLAST = af.benchmark("shu-osher"), af.benchmark("blast-waves")


def run_afbook(scheme, problem, cells, **options):
    start = time.process_time()
    solution = af.solve(problem, cells, scheme, progress=False, **options)
    return solution.averages[0], solution.steps, time.process_time() - start


def best_of(runs, repeats=REPEATS):
    """The (steps, seconds) of each run's quickest turn."""
    rounds = [{name: run()[1:] for name, run in runs.items()} for _ in range(repeats)]
    return {name: min(turn[name] for turn in rounds) for name in runs}


def cost_per_step():
    print("\nShu-Osher on 800 cells | ns per cell and step | of PyClaw classic's")
    runs = {
        "PyClaw classic": partial(run_pyclaw, classic),
        "SharpClaw": partial(run_pyclaw, sharpclaw),
        **{repr(af.Scheme(u)): partial(run_afbook, af.Scheme(u)) for u in af.Euler.updates},
        "the defaults": partial(run_afbook, None),
    }
    results = best_of({name: partial(run, SHU_OSHER, 800) for name, run in runs.items()})
    costs = {name: 1e9 * seconds / steps / 800 for name, (steps, seconds) in results.items()}
    for name, cost in costs.items():
        print(f"{name} | {cost:.1f} | {cost / costs['PyClaw classic']:.2f}")


def density_error(problem, density):
    if not np.isfinite(density).all():
        return np.nan
    start = af.solve(problem, len(density), t_end=0)
    averages = np.array([density, *start.averages[1:]])
    return dataclasses.replace(start, averages=averages, time=problem.t_end).error()


def cells_for(run, problem, target):
    """The first mesh (in steps of 50) that meets the target, gives NaN or takes over PATIENCE."""
    cells = 400
    while True:
        density, _, seconds = run(problem, cells)
        error = density_error(problem, density)
        if not error > target or seconds > PATIENCE:
            return cells, error
        # No error here falls faster than with the square of the cell size.
        cells = max(cells + 50, int(cells * np.sqrt(error / target)) // 50 * 50)


def time_to_error(problem, target, scheme):
    print(f"\n{problem.title} to an L1 error of {target} | cells | error | seconds | of afbook's")
    runs = {
        f"afbook, {scheme or 'the defaults'}": partial(run_afbook, scheme),
        "PyClaw classic": partial(run_pyclaw, classic),
        "SharpClaw": partial(run_pyclaw, sharpclaw),
    }
    meshes = {name: cells_for(run, problem, target) for name, run in runs.items()}
    results = best_of({n: partial(run, problem, meshes[n][0]) for n, run in runs.items()}, 2)
    ours = next(iter(results.values()))[1]
    for name, (_, seconds) in results.items():
        cells, error = meshes[name]
        print(f"{name} | {cells} | {error:.4f} | {seconds:.3f} | {seconds / ours:.2f}")


def scaling():
    print("\nCells | ns per cell and step | peak bytes per cell, set-up included")
    for cells in (6_000, 60_000, 600_000):
        times = []
        for _ in range(3):
            run = _run.Run(SHU_OSHER, SHU_OSHER.edges(cells), af.Scheme(), 0.4)
            start = time.process_time()
            run.advance(SHU_OSHER.t_end, 18_000_000 // cells)
            times.append((time.process_time() - start) / run.clock.steps / cells)
        tracemalloc.start()
        af.solve(SHU_OSHER, cells, t_end=1e-6)
        print(
            f"{cells} | {1e9 * min(times):.1f} | {tracemalloc.get_traced_memory()[1] / cells:.0f}"
        )
        tracemalloc.stop()


def start_up():
    print("\nImport and first Euler solve | seconds on the clock")
    code = "import afbook as af; af.solve(af.benchmark('sod'), 400)"
    with tempfile.TemporaryDirectory() as cache:
        for state in ("empty cache", "warm cache"):
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, "-c", code],
                env={**os.environ, "NUMBA_CACHE_DIR": cache},
                check=True,
            )
            print(f"{state} | {time.perf_counter() - start:.1f}")


def vector_loops():
    """List the vector loops in the machine code of Euler with LLF (x86 with AVX only)."""
    print("\nVector loop | instructions | divisions | square roots")
    run = _run.Run(SHU_OSHER, SHU_OSHER.edges(8), af.Scheme(), 0.4)
    loop = numba.njit(advance, **_jit.STRICT)  # Code from the disk cache cannot be inspected.
    loop(*run.arguments(0.0, 0))
    code = loop.inspect_asm(loop.signatures[0])
    for label, body in re.findall(r"(\.LBB\w+):\n(?=((?:.*\n){1,300}?)\tj\w+\t\1\n)", code):
        if len(re.findall("[yz]mm.*\n", body)) > 0.6 * body.count("\n") and body.count(":\n") < 3:
            print(label, *(body.count(word) for word in ("\n", "vdivpd", "vsqrtpd")), sep=" | ")


def divider():
    print("\nVectorised operation | ns for each number")

    @numba.njit(error_model="numpy")
    def repeat(x, root):
        for _ in range(100_000):
            if root:
                for j in range(len(x)):
                    x[j] = np.sqrt(x[j]) + 1.1
            else:
                for j in range(len(x)):
                    x[j] = 3.3 / x[j]

    for name, root in (("division", False), ("square root", True)):
        run = partial(repeat, np.linspace(1, 2, 1000), root)
        print(f"{name} | {10 * min(timeit.repeat(run, timer=time.process_time, number=1)):.2f}")


def main():
    cpu = Path("/proc/cpuinfo")
    model = (
        re.search("model name.*: (.*)", cpu.read_text(encoding="utf-8")) if cpu.exists() else None
    )
    print(model[1] if model else platform.machine(), "| Numba", numba.__version__)
    for update in af.Euler.updates:
        af.solve(SHU_OSHER, 8, af.Scheme(update))
    cost_per_step()
    time_to_error(SHU_OSHER, 0.008, af.Scheme())
    time_to_error(BLAST, 0.025, None)
    scaling()
    start_up()
    vector_loops()
    divider()


if __name__ == "__main__":
    main()
