import pytest

from support.reports import EXAMPLES, quarter


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """The report on the example's September. Tests save files beside it, so each module has its own."""
    path = tmp_path_factory.mktemp("september") / "q3.xlsx"
    result = quarter(EXAMPLES / "2026-09", path)
    assert result.exit_code == 0, result.output
    return path
