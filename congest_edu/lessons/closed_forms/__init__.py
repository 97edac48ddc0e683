"""Lesson 5: two cases with a closed form."""
