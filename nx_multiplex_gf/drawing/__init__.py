"""Pictures of communities and of sweeps. Matplotlib is loaded by the first call."""

from nx_multiplex_gf.drawing.alluvial import draw_alluvial
from nx_multiplex_gf.drawing.choice import draw_choice
from nx_multiplex_gf.drawing.layers import draw
from nx_multiplex_gf.drawing.membership import draw_membership
from nx_multiplex_gf.drawing.sweep_map import draw_sweep

__all__ = ["draw", "draw_alluvial", "draw_choice", "draw_membership", "draw_sweep"]
