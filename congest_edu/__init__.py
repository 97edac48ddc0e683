"""Optimal transport with congestion and penalties."""
