"""Strategies that spend a budget on clustering some given nodes."""
