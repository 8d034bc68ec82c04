"""Keeping things on disk: atomic writes, saved problems and results, and work that resumes."""
