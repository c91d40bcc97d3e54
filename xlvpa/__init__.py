"""Virtual Population Analysis for teaching. See docs/python.md."""

__version__ = "0.1.0"
