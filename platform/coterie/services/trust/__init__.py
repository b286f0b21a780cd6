"""Say whether communities are real, and how much of each was fetched."""
