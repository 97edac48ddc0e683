"""Lesson 9: hospitals, schools, a budget and a map of Peru."""
