"""The theory in numbers."""
