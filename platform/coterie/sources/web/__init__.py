"""Sources that read web pages: as they are, and as they were archived."""
