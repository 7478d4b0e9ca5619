"""Result folders, pictures and the report."""
