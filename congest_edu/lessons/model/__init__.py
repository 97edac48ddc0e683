"""Lesson 1: from classical transport to congestion with penalties."""
