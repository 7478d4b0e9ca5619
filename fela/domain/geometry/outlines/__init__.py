"""What was typed or read becomes tidy regions and paths here, before any of it is noded."""
