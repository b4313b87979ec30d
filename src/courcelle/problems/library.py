"""Where a query that version 0.1.0 pickled looks for the built-in definitions. Nothing imports this module."""

from ..queries.library import definitions

__all__ = ["definitions"]
