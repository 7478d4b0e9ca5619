"""These modules read what people type: encodings, TOML, names and dotted keys. They know no table."""
