"""The numbered schema migrations. A released one is never edited."""
