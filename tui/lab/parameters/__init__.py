"""The list of parameters on the main screen."""
