"""Give communities names, with the evidence for them."""
