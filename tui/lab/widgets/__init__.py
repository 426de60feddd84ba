"""What every screen has around it: the bars at the top and bottom, dialogs and the help."""
