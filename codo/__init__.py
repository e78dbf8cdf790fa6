"""CODO: a small language for affine geometry and iterated function systems."""

__version__ = "0.1.0"
