"""The built-in queries, and what else may stand for a query."""
