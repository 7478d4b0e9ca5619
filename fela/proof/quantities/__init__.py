"""A whole result, and what is read from its fields: where the ground moves, and what each member carries."""
