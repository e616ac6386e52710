"""The few operations in which the formulas are written.

They work on floats, NumPy arrays and SymPy expressions, and compile without a branch. So one
formula serves the kernels, a student's NumPy solver and the book's symbolic checks.
"""

import functools
import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import types

from afbook._jit import compiled_as, formula

Number = Any  # A float, a NumPy array or a SymPy expression.
State = Any  # A Number for a scalar law, a Vector for the Euler equations.


def _elementary(numeric: Any, symbolic: Callable[..., Any], compiled: Any) -> Callable[..., Any]:
    def function(*arguments: Number) -> Number:
        if any(hasattr(argument, "free_symbols") for argument in arguments):
            import sympy

            return symbolic(sympy, *arguments)
        with np.errstate(divide="ignore", invalid="ignore"):
            return numeric(*arguments)[()]

    compiled_as(function)(lambda *argument_types: compiled)
    return function


sqrt = _elementary(np.sqrt, lambda sp, x: sp.sqrt(x), lambda x: math.sqrt(x))
exp = _elementary(np.exp, lambda sp, x: sp.exp(x), lambda x: math.exp(x))
maximum = _elementary(np.maximum, lambda sp, a, b: sp.Max(a, b), lambda a, b: a if a > b else b)
minimum = _elementary(np.minimum, lambda sp, a, b: sp.Min(a, b), lambda a, b: a if a < b else b)
# Unlike Python's own division, this gives infinity or NaN for a zero divisor.
divide = _elementary(np.divide, lambda sp, a, b: a / b, lambda a, b: a / b)
where = _elementary(
    np.where,
    lambda sp, test, a, b: sp.Piecewise((a, test), (b, True)),
    lambda test, a, b: a if test else b,
)


@formula
def clip(value: Number, lower: Number, upper: Number) -> Number:
    """The number between `lower` and `upper` that is closest to `value`."""
    return minimum(maximum(value, lower), upper)


class Vector(NamedTuple):
    """A gas state or its flux. Vectors add and scale as in linear algebra."""

    mass: Number
    momentum: Number
    energy: Number

    def __add__(self, other: Any) -> "Vector":
        return Vector(self[0] + other[0], self[1] + other[1], self[2] + other[2])

    def __sub__(self, other: Any) -> "Vector":
        return Vector(self[0] - other[0], self[1] - other[1], self[2] - other[2])

    def __mul__(self, factor: Number) -> "Vector":
        return Vector(factor * self[0], factor * self[1], factor * self[2])

    def __truediv__(self, divisor: Number) -> "Vector":
        return self * (1 / divisor)

    def __rmul__(self, factor: Number) -> "Vector":
        return self * factor


Vector.__array_ufunc__ = None  # type: ignore[attr-defined]  # So `array * vector` scales it.


def _is_vector(numba_type: Any) -> bool:
    return getattr(numba_type, "instance_class", None) is Vector


def _compile_operator(operation: Any, method: Any) -> None:
    compiled_as(operation)(lambda a, b: method if _is_vector(a) else None)


_compile_operator(operator.add, Vector.__add__)
_compile_operator(operator.sub, Vector.__sub__)
_compile_operator(operator.mul, Vector.__mul__)
_compile_operator(operator.truediv, Vector.__truediv__)
compiled_as(operator.mul)(lambda a, b: (lambda a, b: b * a) if _is_vector(b) else None)


def componentwise(scalar_formula: Callable[..., Number]) -> Callable[..., State]:
    """Extend a formula of three numbers to three Vectors, one component at a time."""
    each = formula(scalar_formula)

    def on_vectors(a: Vector, b: Vector, c: Vector) -> Vector:
        return Vector(each(a[0], b[0], c[0]), each(a[1], b[1], c[1]), each(a[2], b[2], c[2]))

    @functools.wraps(each)
    def function(a: State, b: State, c: State) -> State:
        return on_vectors(a, b, c) if isinstance(a, Vector) else each(a, b, c)

    compiled_as(function)(lambda a, b, c: on_vectors if _is_vector(a) else each)
    return function


# Unsigned indices spare Numba its test for negative ones, which would stop vectorisation.
def _load_number(array: Any, j: int) -> Number:
    return array[np.uint64(j)]


def _load_vector(array: Any, j: int) -> Vector:
    i = np.uint64(j)
    return Vector(array[0, i], array[1, i], array[2, i])


def _store_number(array: Any, j: int, value: Number) -> None:
    array[np.uint64(j)] = value


def _store_vector(array: Any, j: int, value: Vector) -> None:
    i = np.uint64(j)
    array[0, i], array[1, i], array[2, i] = value


def load(array: Any, j: int) -> State:
    """Entry j of an array shaped (n,), or column j of one shaped (3, n)."""
    return (_load_number if array.ndim == 1 else _load_vector)(array, j)


def store(array: Any, j: int, value: State) -> None:
    """The reverse of `load`."""
    (_store_number if array.ndim == 1 else _store_vector)(array, j, value)


@compiled_as(load)
def _choose_load(array: types.Array, j: Any) -> Any:
    return _load_number if array.ndim == 1 else _load_vector


@compiled_as(store)
def _choose_store(array: types.Array, j: Any, value: Any) -> Any:
    return _store_number if array.ndim == 1 else _store_vector
