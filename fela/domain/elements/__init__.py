"""Bernstein tables and the stiffness assembler."""
