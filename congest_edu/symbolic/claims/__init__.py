"""The paper's statements, and the checks that decide them. Only `statements` and `evidence` load without SymPy."""
