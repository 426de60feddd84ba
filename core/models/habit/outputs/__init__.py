"""The habit model's tables and charts."""
