"""Lesson 6: bounds on the powers of Y, on the inverse and on the plan."""
