"""Exact treewidth and pathwidth."""
