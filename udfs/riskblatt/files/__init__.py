"""CSV and xlsx files to cells, and back."""
