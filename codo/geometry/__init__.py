"""Immutable values: points, affine maps, colours, systems and the lazy shape tree."""
