"""The words of nodes, and topics."""
