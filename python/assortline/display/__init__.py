"""How results read as text and HTML. Nothing here imports a third-party library."""
