"""Zeillinger (2010): the loss to expect when at least one large exposure defaults. Losses are amounts."""
