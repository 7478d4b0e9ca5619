"""Child processes, Gmsh sessions and Ctrl-C, kept from disturbing the calling program."""
