"""Warnings that a correct result may not mean what the user takes it to."""
