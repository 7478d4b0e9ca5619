"""Seepage is solved here, steady or through time, on a mesh of its own."""
