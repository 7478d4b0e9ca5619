"""The problem laid on tetrahedra. Each key means what it does in the plane."""
