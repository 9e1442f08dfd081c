"""A belt on its pulleys, in 3D finite elements."""

from fembelt.version import __version__

__all__ = ["__version__"]
