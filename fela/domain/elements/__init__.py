"""The polynomials on an element, the layouts of a stress, and the elastic solutions built on them."""
