"""The shock sensor: less anti-diffusion where the pressure is rough and the gas is compressed.

The form follows Duan, Barsukow and Klingenberg (2025), after Jameson et al. and Ducros et al.
"""

from afbook._jit import formula
from afbook.arithmetic import Number, exp, load, maximum, store
from afbook.equations import Equation, Euler
from afbook.equations.base import by_kind
from afbook.method.block import GHOSTS, Options, Work, cells, points

# Velocity differences below this fraction of the wave speed do not count as compression. A fixed
# number in its place would make the sensor depend on the units, and let round-off switch it.
NOISE = 1e-6


@formula
def roughness(p_left: Number, p: Number, p_right: Number) -> Number:
    """phi_1: of order dx² where the pressure is smooth, and up to 1 at a jump."""
    return abs((p_left + p_right) - 2 * p) / ((p_left + p_right) + 2 * p)


@formula
def compression(v_left: Number, v_right: Number, wave_speed: Number) -> Number:
    """phi_2: 1 where the gas is being compressed, and 0 where it expands."""
    return maximum(v_left - v_right, 0) / (abs(v_left - v_right) + NOISE * wave_speed)


@formula
def sensor_factor(kappa: Number, phi_1: Number, phi_2: Number) -> Number:
    """The fraction of the anti-diffusive flux that is kept."""
    return exp(-kappa * phi_1 * phi_2)


def _damp_gas_fluxes(gas: Euler, options: Options, work: Work, n: int) -> None:
    v, p = work.velocity, work.pressure
    for j in cells(n, GHOSTS):
        u = load(work.average, j)
        store(v, j, gas.velocity(u))
        store(p, j, gas.pressure(u))
    for j in cells(n, 1):
        store(work.roughness, j, roughness(load(p, j - 1), load(p, j), load(p, j + 1)))
        speed = load(work.average_speed, j)
        store(work.compression, j, compression(load(v, j - 1), load(v, j + 1), speed))
    for j in points(n):
        phi_1 = maximum(load(work.roughness, j - 1), load(work.roughness, j))
        phi_2 = maximum(load(work.compression, j - 1), load(work.compression, j))
        if phi_1 * phi_2 > 1e-17:
            factor = sensor_factor(options.kappa, phi_1, phi_2)
            store(work.antidiffusion, j, load(work.antidiffusion, j) * factor)


def _no_sensor(equation: Equation, options: Options, work: Work, n: int) -> None:
    """A scalar law has no pressure to sense."""


damp_fluxes = by_kind(_no_sensor, _damp_gas_fluxes)
