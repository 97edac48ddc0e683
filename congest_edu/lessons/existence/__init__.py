"""Lesson 2: why a best plan exists, when it is the only one, and what whole people change."""
