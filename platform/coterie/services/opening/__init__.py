"""The one door from what a user passed to a ``Source`` or a ``Graph``."""
