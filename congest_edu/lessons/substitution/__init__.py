"""Lesson 8: substitution."""
