"""Creating counterfactuals, and switching them on and off."""
