"""CSV files as German, Swiss and English Excel save them. The cell layer reads their cells."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from riskblatt.cells.export import TextColumns
from riskblatt.cells.grid import MAX_ROWS
from riskblatt.cells.headers import count_captions, find_header
from riskblatt.cells.results import Cells
from riskblatt.cells.text import is_caption, readings
from riskblatt.errors import HostError
from riskblatt.messages.message import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_LINES, _HEAD = 500, 200_000
MAX_BYTES = 300 * 2**20


def _decoded(content: bytes, path: Path) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise HostError(
            Message(
                "{file} is a workbook, not a text file. Give it the ending .xlsx, or save it as CSV.", file=path.name
            )
        )
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and content[:200].count(0) > len(content[:200]) // 4:
        encodings = ["utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"]
    # An umlaut in UTF-8 rules Windows-1252 out, which would read any bytes.
    for encoding in encodings or (["utf-8"] if re.search(b"\xc3[\x80-\xbf]", content) else ["utf-8", "cp1252"]):
        try:
            return content.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
        except UnicodeDecodeError:
            continue
    raise HostError(
        Message(
            "{file} is not in UTF-8, UTF-16 or Windows-1252, or it is mixed or cut off. Save it as CSV UTF-8.",
            file=path.name,
        )
    )


def _rows(text: str, delimiter: str, strict: bool = False) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=strict))


def _delimiter(text: str, path: Path) -> str:
    """Semicolons and tabs win over commas, which may be decimal marks."""
    lines = [line for line in text[:_HEAD].splitlines()[:_SAMPLE_LINES] if line.strip()]
    splits = {mark: sum(len(row) > 1 for row in _rows("\n".join(lines), mark)) for mark in ";\t|,"}
    best = max(";\t|", key=splits.__getitem__)
    if 2 * splits[best] >= splits[","] or not splits[","]:
        return best
    data = [line for line in lines if not all(is_caption(field) or not field for field in _rows(line, ",")[0])]
    if not data or any(readings(line.strip()) == (None, None) for line in data if "," in line):
        return ","
    # Every line is one number such as 12,5, or else two whole numbers. Only the header can tell.
    header = lines[lines.index(data[0]) - 1] if data[0] != lines[0] else None
    if header is None:
        raise HostError(
            Message(
                "{file} is ambiguous: {data:quoted} may be one number or two. Add a header line.",
                file=path.name,
                data=data[0],
            )
        )
    return "," if re.search(r",\S", header) and all("," in line for line in data) else ";"


def _content(path: Path) -> bytes:
    """Refuses a file that is too large before it costs time."""
    content = path.read_bytes() if path.stat().st_size <= MAX_BYTES else None
    if content is None or content.count(b"\n") > MAX_ROWS:
        problem = Message("{file} has more than {rows:,} rows or {size:d} MiB. Split it.")
        raise HostError(problem.filled(file=path.name, rows=MAX_ROWS, size=MAX_BYTES // 2**20))
    return content


def _long_table(text: str, delimiter: str) -> TextColumns | None:
    """pandas reads ten times as fast, but forgives more. So it gets only files whose every line is one full row."""
    import pandas

    sample = _rows("\n".join(text[:_HEAD].splitlines()[:-1]), delimiter)
    header, mark = find_header(sample), re.escape(delimiter)
    has_stray_quotes = '"' in text and re.search(rf'[^"\r\n{mark}]"[^"\r\n{mark}]', text)
    if header is None or count_captions(sample[header.row]) < 2 or has_stray_quotes:
        return None
    content, below = text.encode(), zip_longest(*sample[header.row :], fillvalue="")
    # A cell that fills its width may have been cut off. Then its column is read again, twice as wide.
    widths = np.array([max(len(cell.encode()) for cell in column) + 9 for column in below]) // 8 * 8
    options: dict[str, Any] = {"sep": delimiter, "header": None, "na_filter": False, "skip_blank_lines": False}
    while widths.sum() * content.count(b"\n") <= 3 * MAX_BYTES:
        kinds = {column: f"S{width}" for column, width in enumerate(widths)}
        try:
            frame = pandas.read_csv(
                io.BytesIO(content), dtype=kinds, skiprows=header.row, skipinitialspace=True, **options
            )
            columns = [np.ascontiguousarray(frame[column], kind) for column, kind in kinds.items()]
        except (KeyError, ValueError):
            return None
        if len(frame) + header.row != content.count(b"\n") + (not text.endswith("\n")):
            return None
        is_full = np.array([each.view(np.uint8)[each.itemsize - 1 :: each.itemsize].any() for each in columns])
        if not is_full.any():
            return TextColumns(sample[: header.row], columns)
        widths[is_full] *= 2
    return None


def read_csv(path: Path, by_column: bool = False) -> Cells | TextColumns:
    """The rows as Excel shows them, which is without a first line such as sep=; A long table may come `by_column`."""
    text = _decoded(_content(path), path)
    declared = re.match(r'"?sep=(.)[^\r\n]*(?:\r\n?|\n)?', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    try:
        delimiter = declared[1] if declared else _delimiter(text, path)
        if by_column and len(text) > _HEAD and (table := _long_table(text, delimiter)):
            return table
        rows = _rows_with_stray_quotes(text, delimiter)
    except csv.Error as error:
        raise HostError(
            Message("{file} is not valid CSV ({error}). Check its quotation marks.", file=path.name, error=str(error))
        ) from None
    _require_rectangle(rows, delimiter, path)
    return rows


def _rows_with_stray_quotes(text: str, delimiter: str) -> list[list[str]]:
    """A name such as "Zur Post" GmbH is read as it stands. A quotation mark that is never closed would swallow rows."""
    try:
        return _rows(text, delimiter, strict=True)
    except csv.Error:
        mark = re.escape(delimiter)
        field = re.compile(rf' *"(?:[^"]|"")*"(?=$|[\r\n{mark}])|(?P<stray> *"[^"\r\n]*"[^\r\n{mark}]*)|[^\r\n{mark}]+')

        def requoted(match: re.Match[str]) -> str:
            stray = (match["stray"] or "").strip()
            if not stray or re.fullmatch('"[^"]*"', stray):
                return stray or match[0]
            return '"' + stray.replace('"', '""') + '"'

        return _rows(field.sub(requoted, text), delimiter, strict=True)


def _require_rectangle(rows: list[list[str]], delimiter: str, path: Path) -> None:
    """A stray delimiter, such as an unquoted decimal comma, would shift values into the wrong column."""

    # Lines above the header, such as an account number, may have any number of fields.
    if (found := find_header(rows)) and count_captions(rows[found.row]) > 1:
        header, width = found.row, len(found.names)
    else:
        numbered = (index for index, row in enumerate(rows) if any(any(readings(cell.strip())) for cell in row))
        header = next(numbered, len(rows)) - 1
        width = max(Counter(len(row) for row in rows[header + 1 :] if any(row)).most_common(1), default=(0,))[0]
    for number, row in enumerate(rows[header + 1 :], start=header + 2):
        if any(cell.strip() for cell in row[width:]):
            raise HostError(
                Message(
                    "{file}, line {number}: it has {count} fields where {width} are expected. Put values that contain "
                    "{delimiter:quoted} in quotation marks.",
                    file=path.name,
                    number=number,
                    count=len(row),
                    width=width,
                    delimiter=delimiter,
                )
            )
