"""A result as HTML: the report, and the card that a notebook shows."""
