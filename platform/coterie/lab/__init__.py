"""Generate networks and run experiments on them, all in memory."""
