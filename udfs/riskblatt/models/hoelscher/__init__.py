"""Hölscher (1987): the costs of default, rate and exchange-rate risk, and their compound effects."""
