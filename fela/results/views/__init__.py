"""A result's fields as named quantities at any point, for pictures, profiles and VTU files."""
