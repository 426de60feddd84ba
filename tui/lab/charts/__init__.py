"""Charts drawn in text: curves, bars and shaded grids."""
