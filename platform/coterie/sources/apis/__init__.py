"""Sources that read a JSON API."""
