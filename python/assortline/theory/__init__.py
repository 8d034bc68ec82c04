"""The paper's quantities, as vectorised functions."""
