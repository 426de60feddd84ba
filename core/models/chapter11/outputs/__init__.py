"""The tables and charts of the Chapter 11 model."""
