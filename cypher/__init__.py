"""The Cypher that Coterie runs (store/) and offers to people (analyst/)."""
