"""A long text file's column as UTF-8 bytes of one width. A Python object for each cell would take ten times as long."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskblatt.cells.text import UNIFORM_NUMBER
from riskblatt.models.arrays import Floats, Ints

Bytes = NDArray[np.bytes_]
#: Each cell ends in at least one zero byte.
_UNIFORM = {mark: re.compile(rf"\0*+(?:{each}\0++)*+".encode()) for mark, each in UNIFORM_NUMBER.items()}
_AS_PYTHON = bytes.maketrans(b",\0", b". ")


def is_bytes(cells: Any) -> bool:
    return isinstance(cells, np.ndarray) and cells.dtype.kind == "S"


def decoded(cells: Bytes) -> list[str]:
    return [each.decode().strip() for each in cells.tolist()]


def groups(cells: Any) -> tuple[Ints, Ints]:
    """Each row's number among the different cells, and the first row of each. The cells' width is a multiple of 8."""
    import pandas

    codes = np.zeros(len(cells), dtype=np.int64)
    for word in np.ascontiguousarray(cells).view(np.uint64).reshape(len(cells), -1).T:
        if (word != word[0]).any():
            own, distinct = pandas.factorize(word)
            codes = pandas.factorize(codes * len(distinct) + own)[0] if codes.any() else own
    return codes, np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def are_digits(cells: Bytes) -> bool:
    """Such as account numbers, which are labels as they stand."""
    return not cells.tobytes().translate(None, b"0123456789\0")


def uniform_numbers(cells: Bytes) -> tuple[Floats, str] | None:
    """As `text.uniform_numbers`."""
    content = cells.tobytes()
    fitting = [mark for mark, pattern in _UNIFORM.items() if pattern.fullmatch(content)]
    is_whole = b"," not in content and b"." not in content
    if len(fitting) != 1 + is_whole:
        return None
    numbers, plain = np.full(len(cells), np.nan), content.translate(_AS_PYTHON, b"." if fitting[0] == "," else b",")
    numbers[cells != b""] = np.fromstring(plain, sep=" ") if content.strip(b"\0") else ()
    return numbers, "" if is_whole else fitting[0]
