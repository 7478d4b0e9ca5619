"""What every other package may use: array types, errors, limits and processes."""
