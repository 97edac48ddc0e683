"""Lesson 4: the Neumann series."""
