"""Worksheet functions for Reichardt (2005)."""
