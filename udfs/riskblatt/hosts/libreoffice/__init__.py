"""LibreOffice Calc: Basic wrappers call a bridge in its Python, which talks to a worker in ours."""
