"""Find the seeds' community, and keep the user's answers about it."""
