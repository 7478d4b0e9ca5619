"""Charts of studies and of the published mechanisms. Each is a Matplotlib figure that needs no display."""
