"""A CSV file becomes points in three steps: `spreadsheet` reads it, `columns` chooses, `points` gathers."""
