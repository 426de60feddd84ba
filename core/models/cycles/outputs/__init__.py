"""The tables and charts of the business-cycle model."""
