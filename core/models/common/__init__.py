"""What any model may use: `parameters` (imports nothing heavy) and `tables`."""
