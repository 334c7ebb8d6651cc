"""Developer commands. None of them ships with the package."""
