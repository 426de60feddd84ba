"""What any model may use: `parameters` (imports nothing heavy), `tables` and `attempts`."""
