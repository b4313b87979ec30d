"""From a formula to a plan: the automaton that each of its parts gets."""
