"""Gersbach and Wehrspohn (2001): IRB risk weights, their lean alternative, and the portfolio model behind both."""
