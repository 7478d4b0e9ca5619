"""The pictures of a model and of a result."""
