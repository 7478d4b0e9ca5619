"""A problem's situations are its stages under each of its combinations."""
