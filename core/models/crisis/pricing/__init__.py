"""Claims on a solved firm: CDS, options and returns (sections 1.6 and 1.7)."""
