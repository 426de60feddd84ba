"""The learning model's tables and charts."""
