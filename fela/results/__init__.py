"""Keeping results, and showing them."""
