"""Take, compare and follow snapshots of a network."""
