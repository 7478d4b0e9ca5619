"""What a result shows: its fields at any point, its walls and its profiles."""
