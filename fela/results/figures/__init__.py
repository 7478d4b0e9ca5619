"""Matplotlib figures: `pictures` of one model or result, and `charts` of studies and published mechanisms."""
