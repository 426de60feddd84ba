"""The widgets that screens share: the top and bottom bars, dialogs, lists and the help."""
