"""The pictures of one model or result, each in a module of its own. `plot_set` lists those of a result."""
