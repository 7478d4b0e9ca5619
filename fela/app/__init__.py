"""The ways in: the public functions, studies, importers and commands."""
