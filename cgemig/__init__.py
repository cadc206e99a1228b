"""The economics of rural-urban migration."""

from cgemig.core.version import __version__

__all__ = ["__version__"]
