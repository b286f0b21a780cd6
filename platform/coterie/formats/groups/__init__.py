"""Files of known groups."""
