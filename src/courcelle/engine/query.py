"""Where a query that version 0.1.0 pickled looks for its maker. Nothing imports this module."""

from ..query import _restore

__all__ = ["_restore"]
