"""Exports of papers. A record has fields, a field may be a list, and a network is made from them."""
