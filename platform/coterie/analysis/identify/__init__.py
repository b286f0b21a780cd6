"""Find where the seeds' community ends."""
