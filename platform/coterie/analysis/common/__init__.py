"""What the methods in the other rooms are built from."""
