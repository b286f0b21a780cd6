"""What changed between snapshots of a network."""
