"""Pictures of models and results, and charts."""
