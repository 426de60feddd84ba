"""The fit of the model, firm by firm, to a panel of CDS spreads (section 2.5)."""
