"""Families of analyses: sweeps, interaction diagrams and footing envelopes."""
