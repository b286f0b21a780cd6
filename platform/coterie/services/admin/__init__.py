"""Look after the built-in server."""
