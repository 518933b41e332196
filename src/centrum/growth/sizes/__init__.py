"""Weight, maturity, and one kind of length against another."""
