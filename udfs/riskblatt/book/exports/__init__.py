"""A bank's exports as they come, read by a mapping that the user states."""
