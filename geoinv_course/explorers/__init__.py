"""Figures, sliders and explorers. This layer draws, and computes no inversion."""

from . import controls as controls  # `gi.controls` is looked up here by name.
