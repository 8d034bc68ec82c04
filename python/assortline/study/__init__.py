"""The numerical study of section 5.3 of the paper, on its grid or on another."""
