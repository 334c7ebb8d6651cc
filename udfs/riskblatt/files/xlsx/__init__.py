"""Reading and patching .xlsx files, so that all that is not a result stays as it is."""
