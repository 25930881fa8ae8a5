"""From momentum space to Feynman parameters."""

from tayint_gen.integral.feynman import parametrise
from tayint_gen.integral.quadratic_form import is_scaleless, squared_mass, symanzik

__all__ = ["is_scaleless", "parametrise", "squared_mass", "symanzik"]
