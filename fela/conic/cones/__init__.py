"""The kinds of cone, each with its own algebra, and the table that holds a program's cones."""
