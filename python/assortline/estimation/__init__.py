"""Markets estimated from past sales, for one store or a chain."""
