"""Finding the fields that prove a bound."""
