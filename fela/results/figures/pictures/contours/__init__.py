"""Contour plots: a result's fields in colour. `plots` says what each holds, and `drawing` draws it."""
