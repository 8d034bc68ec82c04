"""How results read as text and HTML. Importing it loads no third-party library."""
