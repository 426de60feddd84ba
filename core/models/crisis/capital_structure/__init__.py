"""The values of debt and equity, and when the firm defaults and issues (sections 1.3 to 1.5)."""
