"""The simulated cross-section of firms that refinance (the paper's Appendix C)."""
