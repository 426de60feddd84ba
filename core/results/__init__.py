"""What a model gives back: tables, their cells and their charts."""
