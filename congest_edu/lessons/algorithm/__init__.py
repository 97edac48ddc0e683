"""Lesson 7: the algorithm."""
