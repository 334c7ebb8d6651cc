"""Read all arguments of one call."""

from collections.abc import Mapping

from riskblatt.cells.columns import Column, read_columns
from riskblatt.cells.grid import ZeroOrSkipped
from riskblatt.cells.kinds import Arguments, Kind
from riskblatt.errors import InputError


def bind(kinds: Mapping[str, Kind], given: Mapping[str, object]) -> Arguments:
    """Checked values for every parameter. Bad rows are listed in the layouts; any other bad input raises."""
    arguments = Arguments(
        {name: kind.grid(_settled(name, kind, given.get(name)), name) for name, kind in kinds.items()}
    )
    for name, kind in kinds.items():
        if not isinstance(kind, Column):
            arguments.values[name] = kind.read(name, arguments)
        elif kind.group not in arguments.layouts:
            group = {n: each for n, each in kinds.items() if isinstance(each, Column) and each.group == kind.group}
            arguments.layouts[kind.group] = read_columns(group, arguments)
    return arguments


def _settled(name: str, kind: Kind, raw: object) -> object:
    if not isinstance(raw, ZeroOrSkipped):
        return raw
    if not kind.optional:
        return 0.0
    if type(kind.default) in (int, float) and kind.default == 0:
        return None
    raise InputError(
        'LibreOffice cannot tell a skipped argument from 0. Write "" for the default, or "0" (in quotes) for zero.',
        name,
    )
