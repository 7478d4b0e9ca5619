"""The hunt among solids. Their brackets are wide on meshes that are quick, so their totals are compared too."""
