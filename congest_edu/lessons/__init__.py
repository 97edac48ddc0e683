"""One package for each notebook, with its panels and its exercises."""
