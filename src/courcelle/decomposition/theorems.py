"""Where a piece that version 0.1.0 pickled looks for its class. Nothing imports this module."""

from ..paper import Piece

__all__ = ["Piece"]
