"""The benchmark explorer: any benchmark, with two schemes side by side."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import numpy as np

import afbook as af
from afbook import plots
from afbook.controls import PLACEHOLDER, Menu, Play, Slider, attempt, control
from afbook.controls.inputs import Input
from afbook.controls.picture import Picture
from afbook.output import build_mode, publish
from afbook.scheme import LIMITERS

if TYPE_CHECKING:
    from afbook.controls.live import Live

__all__ = ["explorer"]

ALT = (
    "Two panels with the same axes show one benchmark solved by scheme A and by scheme B, "
    "each over the reference solution. Their errors are given below the picture."
)
LAYOUT = {"sharey": True}
CELLS = (25, 50, 100, 200, 400, 800)
SCHEME_INPUTS: dict[str, tuple[str, Any]] = {
    "update": ("update", list(plots.UPDATE_LABELS)),
    "average_limiter": ("average limiter", LIMITERS),
    "point_limiter": ("point limiter", LIMITERS),
    "power_law": ("power law", [False, True]),
    "shock_sensor": ("shock sensor κ", [0.0, 0.5, 1.0, 2.0, 5.0, 10.0]),
    "relative_floor": ("relative floor", [0.0, 0.01, 0.1, 0.5]),
}
# What the site offers: the ways in which schemes A and B differ from the paper's.
COMPARISONS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "JS and LLF": ({"update": "js"}, {}),
    "upwind and LLF": ({"update": "upwind"}, {}),
    "without and with limiters": ({"average_limiter": "none", "point_limiter": "none"}, {}),
    "parabola and power law": ({}, {"power_law": True}),
}
SITE_NOTE = (
    "This page holds a selection, computed in advance. In the notebook you choose every option of "
    "both schemes, the mesh, the CFL numbers, the variable and the time."
)


def explorer(benchmark: str = "sod") -> None:
    """Display the explorer in a notebook, starting on the named benchmark."""
    name = af.benchmark(benchmark).name
    if build_mode() == "live":
        publish(PLACEHOLDER, _live(name).forms())
        return
    control(
        _draw_selection,
        alt=ALT,
        panels=2,
        layout=LAYOUT,
        note=SITE_NOTE,
        name=_benchmark_menu(name),
        comparison=Menu("Compare", [*COMPARISONS, "paper's and recommended"]),
    )


def _compare(
    axes: Any, name: str, cells: int, variable: str, fraction: float, *runs: tuple[af.Scheme, Any]
) -> str:
    """Draw a (scheme, CFL number) on each panel. Returns the errors, and the code for each."""
    problem = af.benchmark(name)
    time = float(f"{fraction * problem.t_end:.12g}")
    errors, code, sound = [], [], []
    for ax, side, (scheme, cfl) in zip(axes, "AB", runs, strict=True):
        solution = attempt(problem, cells, scheme, cfl=cfl, t_end=time, name=side)
        plots.draw_solution(ax, solution, variable, points=False)
        compared = plots.draw_reference(ax, problem, solution.time, variable)
        outcome = "broke down at " if solution.time < time else ""
        sound += [line.get_ydata() for line in ax.lines[bool(outcome) :]]
        title = f"{side}: {plots.UPDATE_LABELS[scheme.update]}, {outcome}t = {solution.time:.3g}"
        ax.set_title(f"{title}\n{_describe(scheme)}", fontsize="small", linespacing=1)
        error = f"L1 error {_error(solution, variable):.2e}" if compared else "no reference"
        errors.append(f"{side}: {error}, {solution.steps} steps.")
        code.append(
            f"af.solve(af.benchmark({name!r}), {cells}, af.{scheme!r}, cfl={cfl!r}, "
            f"t_end={time!r}).plot({variable!r})  # {side}"
        )
    axes[1].set_ylabel("")
    axes[1].figure.subplots_adjust(top=0.87)  # Room for titles of two lines.
    if name == "leblanc" and variable != "velocity":  # a linear scale would hide the shock
        axes[0].set_yscale("log")
    elif sound and np.ptp(axes[0].get_ylim()) > 10 * (span := np.ptp(np.hstack(sound))) > 0:
        low = np.hstack(sound).min()  # a run that blew up must not flatten the other panel
        axes[0].set_ylim(low - span / 2, low + 3 * span / 2)
    return "\n".join(["   ".join(errors), *code])


def _describe(scheme: af.Scheme) -> str:
    extras = [
        "power law" * scheme.power_law,
        f"κ = {scheme.shock_sensor:g}" * (scheme.shock_sensor > 0),
        f"floor {scheme.relative_floor:g}" * (scheme.relative_floor > 0),
    ]
    limiters = f"limiters {scheme.average_limiter}/{scheme.point_limiter}"
    return ", ".join([limiters, *filter(None, extras)])


_error = functools.lru_cache(maxsize=16)(af.Solution.error)  # one side is usually unchanged


def _draw_selection(axes: Any, name: str, comparison: str) -> str:
    equation = af.benchmark(name).equation
    if comparison in COMPARISONS:
        schemes = [af.Scheme(**options) for options in COMPARISONS[comparison]]
    else:
        schemes = [af.Scheme(), af.recommended_scheme(equation)]
    cells = af.benchmark(name).cells
    return _compare(axes, name, cells, equation.variables[0], 1, *((s, None) for s in schemes))


def _draw_any(
    axes: Any, name: str, cells: int, variable: str, fraction: float, **sides: Any
) -> str:
    runs = (
        (af.Scheme(**{key: sides[side + key] for key in SCHEME_INPUTS}), sides[side + "cfl"])
        for side in "AB"
    )
    return _compare(axes, name, cells, variable, fraction, *runs)


def _benchmark_menu(start: str) -> Menu:
    return Menu("Benchmark", {entry.title: name for name, entry in af.BENCHMARKS.items()}, start)


def _live(start: str) -> Live:
    from afbook.controls.live import Live

    variables = dict.fromkeys(v for p in af.BENCHMARKS.values() for v in p.equation.variables)
    meshes = {*CELLS, *(p.cells for p in af.BENCHMARKS.values())}
    cfls = {"auto": None} | {f"{n / 100:.2f}": n / 100 for n in range(2, 61)}
    inputs: dict[str, Input] = {
        "name": _benchmark_menu(start),
        "variable": Menu("Variable", list(variables)),
        "cells": Slider("Cells", sorted(meshes), 200),
        "fraction": Play("Time / final time", np.linspace(0, 1, 11), 1),
    }
    for key, (label, values) in SCHEME_INPUTS.items():
        for side, scheme in zip("AB", (af.Scheme(update="upwind"), af.Scheme()), strict=True):
            inputs[side + key] = Menu(f"{side}: {label}", values, getattr(scheme, key))
    inputs |= {side + "cfl": Slider(f"{side}: CFL number", cfls) for side in "AB"}

    def adapt(fields: dict[str, Any]) -> None:
        """Offer only what means something for this equation and these limiters."""

        def value(key: str) -> Any:
            return inputs[key].values[fields[key].value]

        def offer(key: str, allowed: Any) -> None:
            item, field = inputs[key], fields[key]
            options = tuple((item.texts[i], i) for i, v in enumerate(item.values) if v in allowed)
            if options != field.options:
                indices = [index for _, index in options]
                keep = next(i for i in (field.value, item.start, indices[0]) if i in indices)
                field.options, field.disabled = options, len(options) == 1
                field.value = keep

        equation = af.BENCHMARKS[value("name")].equation
        offer("variable", equation.variables)
        for side in "AB":
            offer(side + "update", equation.updates)
            offer(side + "average_limiter", equation.limiters)
            offer(side + "point_limiter", equation.limiters)
            averages, points = (value(f"{side}{k}_limiter") != "none" for k in ("average", "point"))
            for key, used in (("shock_sensor", averages), ("relative_floor", averages or points)):
                used = used and not equation.is_scalar
                offer(side + key, inputs[side + key].values if used else [0])

    return Live(Picture(_draw_any, ALT, panels=2, layout=LAYOUT), inputs, adapt)
