"""A problem and its result in plain words, for the terminal, the legends and the report."""
