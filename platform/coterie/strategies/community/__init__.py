"""Strategies that look for the seeds' own community, and can say where it ends."""
