"""Figures and pages, made from plain values."""
