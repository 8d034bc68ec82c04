"""The local search behind the controlled and direct methods."""
