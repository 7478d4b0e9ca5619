"""A result as HTML: report.html, and the summary that a notebook shows."""
