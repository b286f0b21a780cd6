"""The `coterie` command. Each command parses its arguments, calls one service and prints."""
