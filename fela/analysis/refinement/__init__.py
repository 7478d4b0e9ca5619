"""The one loop that solves, finds where the error lies, and remeshes."""
