"""Questions that several features ask: a path, a scenario, the value of a parameter."""
