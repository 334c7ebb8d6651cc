"""Pohl: liquidity ladders, the cost of closing them, and their simulation."""
