"""The problem laid on a mesh."""
