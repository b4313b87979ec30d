"""Tree decompositions: heuristics, bounds and validation."""
