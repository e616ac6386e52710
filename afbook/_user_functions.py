"""Calling a reader's function from the kernels.

The function is compiled alone and called through its address. So one set of cached kernels
serves every flux, and a new one costs a fraction of a second.
"""

import warnings
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from afbook._jit import CONFIG, compiled_as

_FUNCTIONS: dict[int, Any] = {}  # By address. It also keeps the machine code alive.


def call(address: int, u: float) -> float:
    """The value at u of the function that `UserFunction.compile` placed at `address`."""
    return _FUNCTIONS[address](np.float64(u))


@intrinsic
def _call_pointer(context: Any, address: Any, u: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()]).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], pointer), arguments[1:])

    return numba.float64(numba.int64, numba.float64), generate


compiled_as(call)(lambda address, u: lambda address, u: _call_pointer(address, u))  # type: ignore[call-arg]


class UserFunction:
    """A function of one float, with its compiled twin. Errors call it `name`."""

    def __init__(self, name: str, function: Callable[[float], float]) -> None:
        function = getattr(function, "py_func", function)
        if not callable(function):
            raise TypeError(f"{name} must be a function of one number, not {function!r}")
        self.name, self.function = name, function
        self.title = getattr(function, "__name__", name)
        self._twin: Any = None

    def __call__(self, u: Any) -> Any:
        u = np.asarray(u, dtype=float)
        return np.array([float(self.function(x)) for x in u.flat]).reshape(u.shape)[()]

    def compile(self, samples: np.ndarray) -> tuple[int, np.ndarray]:
        """The twin's address, and the values at `samples`, where the two must agree."""
        try:
            with np.errstate(all="ignore"):
                values = self(samples)
        except (TypeError, ValueError, ArithmeticError) as error:
            message = f"{self.name} must take one number and return one, but: {error}"
            raise ValueError(message) from error
        if not np.isfinite(values).all():
            where = samples[~np.isfinite(values)][0]
            raise ValueError(f"{self.name} is not finite at u = {where:g}, within the data's range")
        if CONFIG.DISABLE_JIT:
            _FUNCTIONS[id(self)] = self.function
            return id(self), values
        # Compiling freezes the constants that the function reads; the reader may have changed one.
        if self._twin is None or not np.allclose(
            [self._twin.ctypes(x) for x in samples], values, rtol=0, atol=1e-13 * abs(values).max()
        ):
            self._twin = self._translate()
            _FUNCTIONS[self._twin.address] = lambda u, twin=self._twin: twin.ctypes(u)
        return self._twin.address, values

    def _translate(self) -> Any:
        inner = _with_helpers(self.function, {})
        try:
            with warnings.catch_warnings(action="ignore", category=numba.NumbaWarning):
                twin = numba.cfunc("float64(float64)", error_model="numpy")(
                    lambda u: inner(u) * 1.0
                )
        except (numba.NumbaError, numba.core.errors.UnsupportedBytecodeError) as error:
            raise TypeError(
                f"{self.name} cannot be compiled: write it as a plain function of one float, with "
                "arithmetic, `if`, and the elementary functions of math or NumPy"
            ) from error
        return twin


def _with_helpers(value: Any, done: dict[Any, Any]) -> Any:
    """A Python function made callable from compiled code, with those that it calls in turn."""
    if not isinstance(value, FunctionType):
        return value
    if value not in done:
        scope = dict(value.__globals__)
        cells = tuple(CellType() for _ in value.__closure__ or ())
        copy = FunctionType(value.__code__, scope, None, value.__defaults__, cells)
        done[value] = numba.njit(copy, error_model="numpy")
        for name in scope.keys() & value.__code__.co_names:
            scope[name] = _with_helpers(scope[name], done)
        for cell, original in zip(cells, value.__closure__ or (), strict=True):
            cell.cell_contents = _with_helpers(original.cell_contents, done)
    return done[value]
