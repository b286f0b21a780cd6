"""The places, colours and sizes of the nodes on a map."""
