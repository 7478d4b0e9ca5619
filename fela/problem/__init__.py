"""What the user said: the validated problem, its yield criteria, and the files that it names."""
