"""Proves a result from its fields, sharing no assembly with the formulations."""
