"""Keeping results and showing them: as folders, fields, text, figures and a report."""
