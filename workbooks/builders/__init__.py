"""One builder per template, on top of a small layout library."""
