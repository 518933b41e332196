"""What a table means: what a row is, and which column has which role and unit."""
