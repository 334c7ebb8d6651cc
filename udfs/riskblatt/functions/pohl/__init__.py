"""Worksheet functions for Pohl."""
