"""Bring graphs and known groups into Neo4j, and take results out."""
