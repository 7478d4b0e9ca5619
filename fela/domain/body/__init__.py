"""The problem laid on one mesh: strengths, supports, structures and loads."""
