"""Matplotlib pictures. Each takes and returns an axis, and loads Matplotlib only when it is called."""
