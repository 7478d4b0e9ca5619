"""What a result claims, and every number that is worked out from its claims."""
