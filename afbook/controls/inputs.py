"""The inputs of a control. Each is a label and a finite list of values."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from afbook.plots import UPDATE_LABELS


class Input:
    """`values` with their `texts`; `start` and `site` are indices into them."""

    def __init__(
        self,
        label: str,
        values: Iterable[Any] | Mapping[str, Any],
        value: Any = None,
        *,
        site: int | Iterable[Any] | None = None,
    ) -> None:
        """`values` is a sequence, or a dict from text to value. `value` is the one to start with.

        `site` limits the web page to some of the values: a list, or how many to spread evenly. The
        starting value is always among them.
        """
        self.label = label
        if isinstance(values, Mapping):
            self.values, self.texts = list(values.values()), [str(text) for text in values]
        elif isinstance(values, Iterable) and not isinstance(values, str):
            self.values = [_tidy(item) for item in values]
            for i in range(1, len(self.values) - 1):  # a range across zero misses it by round-off
                a, b, c = self.values[i - 1 : i + 2]
                if all(isinstance(v, float) for v in (a, b, c)) and abs(b) ** 2 < -1e-24 * a * c:
                    self.values[i] = 0.0
            self.texts = [_text(item) for item in self.values]
        else:
            raise TypeError(f"{label}: give the values as a list, range or array, not {values!r}")
        if not self.values or len(set(self.texts)) < len(self.texts):
            raise ValueError(f"{label}: give at least one value, and no two that read alike")
        self.start = 0 if value is None else self._index(value)
        count = len(self.values)
        if site is None:
            chosen = set(range(count))
        elif isinstance(site, int):
            if site < 1:
                raise ValueError(f"{label}: site must be at least 1, not {site}")
            chosen = {round(i) for i in np.linspace(0, count - 1, min(site, count))}
            # The start takes a neighbour's place, and an end's only if it must.
            if self.start not in chosen:
                inner = chosen - {0, count - 1} or chosen
                chosen.remove(min(inner, key=lambda i: abs(i - self.start)))
        else:
            chosen = {self._index(item) for item in site}
        self.site = sorted(chosen | {self.start})

    def _index(self, value: Any) -> int:
        value = _tidy(value)
        for index, item in enumerate(self.values):
            if item is value or (not isinstance(item, np.ndarray) and _tidy(item) == value):
                return index
        raise ValueError(f"{self.label}: {value!r} is not one of {', '.join(self.texts)}")


class Slider(Input):
    """A slider over ordered values: `Slider("CFL number", np.linspace(0.1, 0.5, 41), 0.4)`."""


class Play(Slider):
    """A slider with a button that steps through it: `Play("Time", np.linspace(0, 1, 21))`."""


class Menu(Input):
    """A drop-down menu: `Menu("Update", ["js", "llf"])`, or `Menu("Limiter", [False, True])`."""


def _tidy(value: Any) -> Any:
    """A plain Python value, free of the round-off in 0.30000000000000004."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        short = float(f"{value:.10g}")
        return short if math.isclose(short, value, rel_tol=1e-13) else value
    return value


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return f"{value:.4g}" if abs(value) < 1e3 else f"{value:g}"
    return UPDATE_LABELS.get(value, value) if isinstance(value, str) else str(value)
