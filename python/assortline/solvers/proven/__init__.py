"""An upper bound on profit that rests on no search. docs/proven-bound.md has the argument."""
