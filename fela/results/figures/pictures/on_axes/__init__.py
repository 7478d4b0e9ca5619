"""Fields as vector contours on a caller's axes. `options` says how they look, and `drawing` draws them."""
