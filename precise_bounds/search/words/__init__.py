"""Sets of low-weight codewords and their overlaps, for the second-moment bound."""
