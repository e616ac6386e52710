"""Compiling every kernel in advance, so that no control has to wait for one."""

import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from tqdm import tqdm

import afbook as af

WORKERS = 4  # Each compiler takes some 400 MB.


def compile_all() -> None:
    """Fill the disk cache, on several cores."""
    jobs = [
        (k, update) for k, problem in enumerate(_problems()) for update in problem.equation.updates
    ]
    workers = min(WORKERS, os.cpu_count() or 1)
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        for _ in tqdm(pool.map(_compile, jobs), "compiling", len(jobs), disable=None):
            pass
    print(f"{len(jobs)} kernels are ready")


def _problems() -> list[af.Problem]:
    own_law = af.riemann_problem(af.ScalarLaw(lambda u: u * u), 1, 0, t_end=0.1)
    return [af.benchmark("sod"), af.benchmark("jiang-shu"), af.benchmark("burgers-square"), own_law]


def _compile(job: tuple[int, str]) -> None:
    problem = _problems()[job[0]]
    af.solve(problem, 4, af.Scheme(update=job[1]), t_end=1e-6)
