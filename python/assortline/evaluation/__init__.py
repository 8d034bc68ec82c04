"""What a given plan earns: in expectation, season by season, or on one arrival sequence."""
