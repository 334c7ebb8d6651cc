"""Worksheet functions for Gersbach and Wehrspohn (2001), and for the law that followed."""
