"""Growth curves: their formulas, fits, intervals and comparison."""
