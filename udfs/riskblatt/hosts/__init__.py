"""Excel, LibreOffice and the command line. Each only carries cells to the functions and back."""
