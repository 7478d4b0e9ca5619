"""Verifying a problem's situations, and searching for the size that just stands."""
