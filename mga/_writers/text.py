"""Where `mga.bench` finds `printable`."""

from mga._text import printable

__all__ = ["printable"]
