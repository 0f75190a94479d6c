"""Sets of light codewords and their overlaps, for the second-moment bound."""
