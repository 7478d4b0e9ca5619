"""What is proved, from the problem and the fields alone. Nothing here reaches a solver."""
