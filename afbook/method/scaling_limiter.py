"""The scaling limiter for point values and centre values (Zhang and Shu 2010).

A high-order state that is out of bounds is moved along the line to a safe low-order state::

    low o---------x------o high
                  limited = theta high + (1 - theta) low
"""

from typing import Any

from afbook._jit import formula
from afbook.arithmetic import Number, State, Vector, clip, divide, load, maximum, store, where
from afbook.equations import Equation, Euler
from afbook.equations.base import by_kind
from afbook.method.block import Options, Work, cells, points
from afbook.method.convex_limiting import local_bounds
from afbook.method.low_order import ABSOLUTE_FLOOR, floor, llf_between


@formula
def staggered_step(
    u: State, flux_left: State, flux_right: State, dt: Number, dx_left: Number, dx_right: Number
) -> State:
    """The low-order point value: an LLF step on the cell between two neighbouring centres."""
    return u - (flux_right - flux_left) * (2 * dt / (dx_left + dx_right))


@formula
def blend(high: State, low: State, theta: Number) -> State:
    """theta high + (1 - theta) low."""
    return low + (high - low) * theta


@formula
def scaling_theta(high: Number, low: Number, bound: Number) -> Number:
    """The largest theta for which the blend is at least `bound`, given that `low` is."""
    return where(high < bound, divide(low - bound, low - high), 1)


@formula
def scale_scalar(high: Number, lower: Number, upper: Number) -> Number:
    """The limited value. Scaling stops on the bound, whatever the low-order value: it clips."""
    return clip(high, lower, upper)


@formula
def scale_gas(gas: Euler, high: State, low: State, relative_floor: float) -> Vector:
    """Scale the density alone to its floor, then the whole state to the pressure's floor."""
    dense = Vector(maximum(high[0], floor(low[0], relative_floor)), high[1], high[2])
    p_low = gas.pressure(low)
    theta = scaling_theta(gas.pressure(dense), p_low, floor(p_low, relative_floor))
    limited = blend(dense, low, theta) if theta < 1 else dense
    # A floor of 1e-13 is lost in the round-off of a large energy, so check the result.
    return limited if gas.is_admissible(limited) else low


@formula
def clears_floors(gas: Euler, high: State, low: State, relative_floor: Number) -> Any:
    """Whether the high-order state can be kept as it is. A NaN cannot."""
    dense_enough = high[0] >= floor(low[0], relative_floor)
    return dense_enough & (gas.pressure(high) >= floor(gas.pressure(low), relative_floor))


@formula
def _scale_gas_states(gas: Euler, high: Any, low: Any, span: range, relative_floor: float) -> None:
    # Few states need scaling. Count them in a vector loop; repair them in a scalar one.
    faults = 0
    for j in span:
        faults += not clears_floors(gas, load(high, j), load(low, j), relative_floor)
    for j in span:
        if faults == 0:
            break
        if not clears_floors(gas, load(high, j), load(low, j), relative_floor):
            store(high, j, scale_gas(gas, load(high, j), load(low, j), relative_floor))
            faults -= 1


def _scale_gas_centers(gas: Euler, options: Options, work: Work, n: int) -> None:
    _scale_gas_states(gas, work.center, work.average, cells(n, 1), options.relative_floor)


def _scale_gas_points(gas: Euler, options: Options, work: Work, n: int, dt: float) -> None:
    if options.relative_floor == 0:  # Then most blocks need no low-order values at all.
        doubtful = 0
        for j in points(n):
            u = load(work.new_point, j)
            doubtful += not ((u[0] >= ABSOLUTE_FLOOR) & (gas.pressure(u) >= ABSOLUTE_FLOOR))
        if doubtful == 0:
            return
    for j in cells(n, 1):
        flux, _ = llf_between(gas, work.point, work.point_flux, work.point_speed, j + 1)
        store(work.staggered_flux, j, flux)
    for j in points(n):
        left, right = load(work.staggered_flux, j - 1), load(work.staggered_flux, j)
        dx_left, dx_right = load(work.width, j - 1), load(work.width, j)
        low = staggered_step(load(work.point, j), left, right, dt, dx_left, dx_right)
        store(work.low_point, j, low)
    _scale_gas_states(gas, work.new_point, work.low_point, points(n), options.relative_floor)


def _scale_scalar_centers(equation: Equation, options: Options, work: Work, n: int) -> None:
    for j in cells(n, 1):
        store(work.center, j, scale_scalar(load(work.center, j), options.lower, options.upper))


def _scale_scalar_points(
    equation: Equation, options: Options, work: Work, n: int, dt: float
) -> None:
    for j in points(n):
        lower, upper = options.lower, options.upper
        if options.local_points:
            left, right = load(work.average, j - 1), load(work.average, j)
            lower, upper = local_bounds(left, load(work.point, j), right)
        store(work.new_point, j, scale_scalar(load(work.new_point, j), lower, upper))


scale_centers = by_kind(_scale_scalar_centers, _scale_gas_centers)
scale_points = by_kind(_scale_scalar_points, _scale_gas_points)
