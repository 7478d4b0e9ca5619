"""The modules that `fela run` has its second process import while the first is reading the problem.

They are named in strings because the command line must start without importing them.
"""

SOLVING = "fela.app.api", "fela.conic.solvers.proofs"
DRAWING = "fela.results.figures.pictures.plot_set"
