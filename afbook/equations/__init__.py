"""The conservation laws, one to a file."""

from afbook.equations.advection import Advection
from afbook.equations.base import Equation
from afbook.equations.burgers import Burgers
from afbook.equations.euler import Euler
from afbook.equations.scalar_law import ScalarLaw

__all__ = ["Advection", "Burgers", "Equation", "Euler", "ScalarLaw"]
