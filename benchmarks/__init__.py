"""Accuracy and speed, measured. `python -m benchmarks` rewrites the tables in docs/ and README.md here."""
