"""The hunt among solids. Their quick brackets are wide, so their totals are compared too."""
