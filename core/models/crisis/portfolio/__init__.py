"""Finding the firm of the model that has what a user observes of a real one."""
