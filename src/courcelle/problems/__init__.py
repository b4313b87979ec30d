"""Minors and the win/win problems."""
