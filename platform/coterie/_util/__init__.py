"""Helpers that know nothing of graphs: files, options, registries and the wording of messages."""
