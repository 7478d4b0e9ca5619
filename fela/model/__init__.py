"""The immutable, validated problem."""
