"""pyOfficeEditor's formula engine with our functions. Only this package imports that library.

It is young and this uses its private parts, so its version is pinned, and tests/hosts/test_engine.py holds what we
rely on. This adapter loads the cells, passes ranges to our functions, and lets spills change their size.
"""

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache, partial
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from pyofficeeditor.excel import Workbook as LibraryWorkbook
from pyofficeeditor.excel._calc import catalog, engine, registry, values
from pyofficeeditor.excel._calc.evaluator import PendingCellsError
from pyofficeeditor.excel._calc.nodes import Call, NameReference, StructuredReference
from pyofficeeditor.excel._calc.parser import FormulaSyntaxError, parse
from pyofficeeditor.excel._calc.values import EMPTY, Area, Array, Lambda, Reference
from pyofficeeditor.excel._values import CellError
from pyofficeeditor.exceptions import PyOfficeEditorError, UnsupportedFormulaError

from riskblatt.cells.grid import ErrorValue, Setting, TrimmedRange
from riskblatt.cells.results import Cells, Failure
from riskblatt.engine import corrections, criteria, lookups, texts
from riskblatt.engine.declined import Declined
from riskblatt.engine.evaluation import CorrectedContext
from riskblatt.engine.locales import Locale
from riskblatt.errors import HostError, about
from riskblatt.files import formulas
from riskblatt.files.xlsx.addresses import LAST_COLUMN, LAST_ROW, Block
from riskblatt.files.xlsx.reader import Look, Workbook
from riskblatt.functions import dispatch, find
from riskblatt.messages.message import Message, term

Key = tuple[str, int, int]
_Engine = TypeVar("_Engine", bound="_Calculation")
_MAX_PASSES, _MOST_REMEMBERED = 20, 500
_VOLATILE = ("NOW", "TODAY", "RAND", "RANDBETWEEN", "RANDARRAY", "CELL", "INFO")
_FILTER = re.compile(
    rb'<(?:\w+:)?autoFilter [^>]*?ref="([^"]+)"[^>]*>(?:(?!autoFilter>).)*?<(?:\w+:)?filterColumn [^>]*[^/]>', re.DOTALL
)
_NO_CELLS = re.compile(rb"(<((?:\w+:)?sheetData)\b[^>/]*>).*(</\2\s*>)", re.DOTALL)


class Result(NamedTuple):
    """A formula's cells, with an ErrorValue for an error. `problem` says why it has none that can be trusted."""

    block: Block
    rows: list[list[Any]]
    problem: Message | None = None
    #: The reasons for its error values, by row and column within the block. (-1, -1) is for all others.
    reasons: dict[tuple[int, int], Message] = {}  # noqa: RUF012
    remark: Message | None = None


def is_excel_function(name: str) -> bool:
    return catalog.is_excel_function(name) and not name.upper().startswith("_XLUDF.")


class Conditions(NamedTuple):
    """Those of our functions that are `known` are not called. What depends on a `suspect` counts as not calculated."""

    now: datetime.datetime
    locale: Locale = Locale.UNKNOWN
    known: Mapping[str, Cells] = MappingProxyType({})
    suspects: frozenset[Key] = frozenset()
    uses_caches: bool = True


def calculate(book: Workbook, conditions: Conditions) -> dict[Key, Result]:
    """The result of every formula."""
    calculation = _loaded(_Calculation, book, conditions)
    for _ in range(_MAX_PASSES):
        if calculation.is_settled_after_a_pass():
            return dict(calculation.results())
    raise HostError(
        Message("The spills in {file} keep changing each other's size. Move them apart.", file=book.package.path.name)
    )


def from_saved_precedents(book: Workbook, conditions: Conditions, keys: Iterable[Key]) -> dict[Key, list[list[Any]]]:
    """What these formulas give if every cell that they read has its saved value. Those that call one of our functions,
    the clock or chance are left out, and so are those that cannot be calculated."""
    return dict(_loaded(_AsSaved, book, conditions).each_result(keys))


def _loaded(kind: type[_Engine], book: Workbook, conditions: Conditions) -> _Engine:
    try:
        return kind(book, conditions)
    except (PyOfficeEditorError, LookupError, ValueError) as error:
        problem = Message("{file} cannot be read ({error}). Save it again in Excel.")
        raise HostError(problem.filled(file=book.package.path.name, error=str(error))) from None


class _Calculation(engine.Engine):
    is_trial = False

    def __init__(self, book: Workbook, conditions: Conditions) -> None:
        self.source, package = book, book.package
        self.conditions, self.locale, now = conditions, conditions.locale, conditions.now
        self._foreign = package.foreign_links(formulas.is_our_file)
        self._written_names = {(name.casefold(), scope): refers for name, scope, refers in package.defined_names()}
        self.reasons: dict[Key, dict[tuple[int, int], Message]] = {}
        self.remarks: dict[Key, Message] = {}
        self._declined: dict[Key, Message] = {}
        #: The rows that were read, by sheet and by first and last column.
        self._reads: dict[str, dict[tuple[int, int], set[tuple[int, int]]]] = defaultdict(lambda: defaultdict(set))
        self._memory: dict[Hashable, tuple[Any, bool]] = {}
        self._is_stale, self._current = False, ("", 1, 1)
        # The library reads cells ten times slower than we do, so it gets the workbook without them.
        emptied = {
            part: _NO_CELLS.sub(rb"\1\3", package.parts[part]) for part in map(package.sheets.get, book.names) if part
        }
        super().__init__(LibraryWorkbook.from_bytes(package.content(replaced=emptied)), now=now, name=package.path.name)
        self._folder = f"{package.path.resolve().parent}/"

    def _load(self, loaded: Any) -> None:
        saved, name = self.source.sheet(loaded.name), loaded.name
        grid = self._grid[name]
        for row, cells in saved.values.items():
            grid[row] = {column: _from_cell(value) for column, value in cells.items()}
        for (row, column), formula in saved.formulas.items():
            entry = engine._Formula((name, row, column), formula.text, {"cm": formula.is_dynamic or None}, values.NA)  # type: ignore[arg-type]
            if formula.attributes.get("t") == "dataTable":
                entry.table = engine._data_table(formula.attributes, name)  # type: ignore[arg-type]
            try:
                entry.node = self._parsed(formula.text) if entry.table is None else None
            except Declined as problem:
                entry.problem, self._declined[entry.key] = str(problem), problem.what
            grid.setdefault(row, {})[column] = self._formulas[entry.key] = entry
            if formula.block:
                self._cover(entry, Area(name, *formula.block))
        self._rows[name] = sorted(grid)
        self._used[name] = (max(grid, default=0), max(map(max, grid.values()), default=0))

    def _parsed(self, formula: str) -> Any:
        is_linked = "!" in formula or "_xludf" in formula.lower()
        return _parse(formulas.without_links(formula, self._foreign).replace("[0]!", "") if is_linked else formula)

    def _cover(self, formula: Any, area: Area) -> None:
        grid, old, formula.area = self._grid[area.sheet], formula.area, area
        for row, column in old.cells() if old else ():
            if getattr(grid.get(row, {}).get(column), "master", None) == formula.key:
                del grid[row][column]
        for row, column in area.cells():
            if (row, column) != formula.key[1:]:
                grid.setdefault(row, {})[column] = engine._Part(formula.key, row - area.top, column - area.left)
        if old:
            if len(grid) > len(self._rows[area.sheet]):
                self._rows[area.sheet] = sorted(grid)
            rows, columns = self._used[area.sheet]
            self._used[area.sheet] = max(rows, area.bottom), max(columns, area.right)

    def row_hidden(self, name: str, row: int) -> bool:
        return name in self._sheets and row in self.source.sheet(name).hidden_rows

    @cached_property
    def _filtered_tables(self) -> dict[str, list[Block]]:
        package = self.source.package
        return {
            name: [
                Block.of(found[1].decode())
                for table in package.related(part, "table")
                if (found := _FILTER.search(package.parts[table]))
            ]
            for name, part in package.sheets.items()
        }

    def row_filtered(self, name: str, row: int) -> bool:
        """The library knows only the sheet's own filter, and not those of its tables."""
        in_table = any(each.top < row <= each.bottom for each in self._filtered_tables.get(name, ()))
        return (in_table and self.row_hidden(name, row)) or super().row_filtered(name, row)

    def remembered(self, key: Hashable, make: Callable[[], Any]) -> Any:
        """The one cache, valid for a pass. A value that was made from a cell without a result passes that mark on to
        each formula that takes it, as reading the cell would."""
        if self.is_trial or not self.conditions.uses_caches:
            return make()
        if key not in self._memory:
            was_marked, self._reading_tainted = self._reading_tainted, False
            try:
                found = make(), self._reading_tainted
            finally:
                self._reading_tainted |= was_marked
            if len(self._memory) >= _MOST_REMEMBERED:
                del self._memory[next(iter(self._memory))]
        else:
            found = self._memory.pop(key)
        # The one that was used last goes last, and is forgotten last.
        self._memory[key] = found
        self._reading_tainted |= found[1]
        return found[0]

    def is_constant_column(self, name: str, column: int) -> bool:
        def has_only_values() -> bool:
            return not any(
                isinstance(row.get(column), engine._Formula | engine._Part) for row in self._grid[name].values()
            )

        return bool(self.remembered(("constant", name, column), has_only_values))

    def defined_name(self, name: str, scope: str | None) -> Any:
        written = self._written_names.get((name.casefold(), scope))
        if written is None:
            return StructuredReference(name) if scope is None and self.table(name) else None
        # A relative reference in a name is stored as seen from A1.
        return self._parsed(formulas.shifted(written, self._current[1] - 1, self._current[2] - 1))

    def cell(self, name: str, row: int, column: int) -> Any:
        value = super().cell(name, row, column)
        if value is EMPTY:
            self._reads[name][column, column].add((row, row))
        return value

    def cells(self, area: Area) -> Any:
        found = super().cells(area)
        self._reads[area.sheet][area.left, area.right].add((area.top, area.bottom))
        return found

    def _was_read(self, name: str, block: Block) -> bool:
        return any(
            top <= block.bottom and block.top <= bottom
            for (left, right), rows in self._reads[name].items()
            if left <= block.right and block.left <= right
            for top, bottom in rows
        )

    def spill(self, name: str, row: int, column: int) -> Area | None:
        """Its size is known only once it is calculated. The library takes no fixed array for one."""
        is_blocked = self.cell(name, row, column) == values.SPILL
        formula = self._grid[name].get(row, {}).get(column)
        return formula.area if isinstance(formula, engine._Formula) and not is_blocked else None

    def is_settled_after_a_pass(self) -> bool:
        """False if a spill grew into cells that had already been read as empty."""
        for state in (self._results, self._failed, self._tainted, self._circular, self._reads, self.reasons):
            state.clear()
        self._memory.clear()
        self._is_stale = False
        self.calculate(sorted(self._formulas, key=lambda key: self._formulas[key].element.get("cm") is None))
        return not self._is_stale

    def _evaluate(self, formula: Any) -> Any:
        """The library keeps only the English of a refusal."""
        try:
            return self._result_of(formula)
        except Declined as problem:
            self._declined[formula.key] = problem.what
            raise

    def _evaluated(self, formula: Any) -> tuple["_Context", Array]:
        self._current = formula.key
        context = _Context(self, *formula.key, array=formula.area is not None, today=self.today, now=self.now)
        try:
            value = context.formula(formula.node)
            return context, context.array_of(value) if formula.area else Array([[context.first(value)]])
        except (PendingCellsError, UnsupportedFormulaError):
            raise
        except (ArithmeticError, AssertionError, LookupError, RecursionError, TypeError, ValueError) as error:
            raise Declined(Message("something on which the engine fails ({kind})", kind=type(error).__name__)) from None

    def _result_of(self, formula: Any) -> Any:
        if formula.node is None:
            return super()._evaluate(formula)
        self._reading_tainted |= formula.key in self.conditions.suspects
        context, result = self._evaluated(formula)
        if not self.is_trial:
            self.reasons[formula.key] = context.reasons_for(result)
        if formula.area is None:
            return 0.0 if result.rows[0][0] is EMPTY else result.rows[0][0]
        if formula.element.get("cm"):
            result = self._spilled(formula, result)
        elif context.has_called and (result.height > formula.area.height or result.width > formula.area.width):
            self.remarks[formula.key] = Message(
                "{cells} is cut off: its result has {rows:d} rows and {columns:d} columns.",
                rows=result.height,
                columns=result.width,
            )
        return Array([[0.0 if cell is EMPTY else cell for cell in row] for row in _fitted(result, formula.area).rows])

    def _spilled(self, formula: Any, result: Array) -> Array:
        name, top, left = formula.key
        block = Block(top, left, top + result.height - 1, left + result.width - 1)
        if self._is_in_the_way(formula, block):
            self.reasons[formula.key] = {(-1, -1): dispatch.IN_THE_WAY.filled(rows=result.height, columns=result.width)}
            block, result = Block(top, left, top, left), Array([[values.SPILL]])
        old = formula.area
        if Area(name, *block) != old and self.is_trial:
            raise Declined(Message("a data table that changes the size of a spill"))
        if not self.is_trial:
            added = (block._replace(top=old.bottom + 1), block._replace(left=old.right + 1))
            grown = [each for each in added if each.top <= each.bottom and each.left <= each.right]
            self._is_stale |= any(self._was_read(name, each) for each in grown)
            # Also at the same size: a spill that was calculated earlier may have taken and left some of its cells.
            if Area(name, *block) != old or len(block.cells()) > 1:
                self._cover(formula, Area(name, *block))
        return result

    def _is_in_the_way(self, formula: Any, block: Block) -> bool:
        """The saved cells of a spill that is still to be calculated are not."""
        name = formula.key[0]
        if block.bottom > LAST_ROW or block.right > LAST_COLUMN:
            return True
        if (block.top, block.left) == (block.bottom, block.right):
            return False
        tables = (
            Block(each.top, each.left, each.bottom, each.right) for each in self._tables.values() if each.sheet == name
        )
        if any(map(block.meets, (*self.source.sheet(name).merged, *tables))):
            return True
        grid = self._grid[name]
        for content in (grid[row].get(column) for row, column in block.cells() if row in grid):
            master = getattr(content, "master", None)
            is_free = master and master not in self._results and self._formulas[master].element.get("cm")
            if not (content is None or content is formula or master == formula.key or is_free):
                return True
        return False

    def _cached_block(self, formula: Any) -> Array:
        return Array.filled(formula.area.height, formula.area.width, values.NA)

    def _problem(self, key: Key) -> Message | None:
        if key in self._tainted:
            return Message("It depends on a cell that was not calculated.")
        if key not in self._failed:
            return None
        what = self._declined.get(key) or Message("what the engine lacks ({feature})", feature=str(self._failed[key]))
        return Message("It has {what:message}.", what=what)

    def results(self) -> Iterator[tuple[Key, Result]]:
        for key, formula in self._formulas.items():
            area, value = formula.area, self._results[key]
            block = Block(area.top, area.left, area.bottom, area.right) if area else Block(*key[1:], *key[1:])
            problem = self._problem(key)
            rows = [[_to_cell(cell) for cell in row] for row in (value.rows if isinstance(value, Array) else [[value]])]
            yield key, Result(block, rows, problem, self.reasons.get(key, {}), self.remarks.get(key))

    def argument(self, area: Area) -> TrimmedRange:
        """A range for one of our functions. A deal list that many formulas take is read once."""
        if area.height * area.width < 10_000:
            return self._with_setting(area)
        found: TrimmedRange = self.remembered((TrimmedRange, area), partial(self._with_setting, area))
        return found

    def _with_setting(self, area: Area) -> TrimmedRange:
        found = list(self.cells(area))
        height = found[-1][0] - area.top + 1 if found else 1
        width = (
            area.width if area.width <= 1000 else max((cell[1] for cell in found), default=area.left) - area.left + 1
        )
        rows: list[list[object]] = [[None] * width for _ in range(height)]
        if area.external:
            for row, column, value in found:
                rows[row - area.top][column - area.left] = _to_cell(value)
            return TrimmedRange(rows, area.height, area.width)
        book, saved, percentages = self.source, self.source.sheet(area.sheet), []
        for row, column, value in found:
            if type(value) is not float:
                value = _to_cell(value)
            elif (look := book.look(saved, row, column)) is Look.DATE:
                value = book.as_date(value)
            elif look is Look.PERCENT:
                percentages.append((row - area.top, column - area.left, 1, 1))
            rows[row - area.top][column - area.left] = value
        beside = [(area.top - 1, area.left)] * (area.width == 1) + [(area.top, area.left - 1)] * (area.height == 1)
        typed = (self._grid[area.sheet].get(row, {}).get(column) for row, column in beside)
        merged = [
            (
                first - area.top,
                each.left - area.left,
                each.bottom - first + 1,
                _to_cell(self.cell(area.sheet, each.top, each.left)),
            )
            for each in saved.merged
            if area.left <= each.left < area.left + width and each.top < area.bottom
            if (first := max(each.top + 1, area.top)) <= each.bottom
        ]
        missing = min(max((top + count for top, _, count, _ in merged), default=0), area.height) - height
        header = next((each for each in typed if isinstance(each, str)), None)
        return TrimmedRange(
            rows + [[None] * width] * missing, area.height, area.width, Setting(header, percentages, merged)
        )

    def why(self, area: Area) -> Message:
        if not isinstance(self.cell(area.sheet, area.top, area.left), CellError):
            return dispatch.NO_ERROR
        formula = self._formula_at(area.sheet, area.top, area.left)
        if formula is None:
            return dispatch.FOREIGN_ERROR
        reasons = self.reasons.get(formula.key, {})
        return reasons.get(
            (area.top - formula.key[1], area.left - formula.key[2]), reasons.get((-1, -1), dispatch.FOREIGN_ERROR)
        )


class _Trial(engine._WhatIf, _Calculation):
    """The workbook as a data table tries it."""

    is_trial = True


class _AsSaved(_Calculation):
    """The workbook in which every formula's cell has its saved value."""

    def _resolve(self, content: Any) -> Any:
        if isinstance(content, engine._Formula):
            name, row, column = content.key
        elif isinstance(content, engine._Part):
            name, row, column = content.master[0], content.master[1] + content.row, content.master[2] + content.column
        else:
            return content, None
        if (saved := self.source.sheet(name).value(row, column)) is None:
            raise UnsupportedFormulaError("no saved value")
        return _from_cell(saved), None

    def each_result(self, keys: Iterable[Key]) -> Iterator[tuple[Key, list[list[Any]]]]:
        for formula in (self._formulas[key] for key in keys if self._formulas[key].node is not None):
            try:
                result = self._evaluated(formula)[1]
            except UnsupportedFormulaError:
                continue
            if formula.area and not formula.element.get("cm"):
                result = _fitted(result, formula.area)
            yield formula.key, [[0.0 if cell is EMPTY else _to_cell(cell) for cell in row] for row in result.rows]


def _fitted(result: Array, area: Area) -> Array:
    if (result.height, result.width) == (area.height, area.width):
        return result
    return Array([[result.at(row, column) for column in range(area.width)] for row in range(area.height)])


class _Context(CorrectedContext):
    book: _Calculation
    has_called = False
    #: The last of our calls that failed: its result's size, and its reasons by row and column.
    _failed: tuple[tuple[int, int], dict[tuple[int, int], Message]] | None = None

    def reasons_for(self, result: Array) -> dict[tuple[int, int], Message]:
        if self._failed is None:
            return {}
        shape, reasons = self._failed
        return (reasons if shape == (result.height, result.width) else {}) | {(-1, -1): next(iter(reasons.values()))}

    def _call(self, node: Call) -> Any:
        name = node.function
        if isinstance(self.book, _AsSaved) and (name in _VOLATILE or (name not in registry.FUNCTIONS and find(name))):
            raise UnsupportedFormulaError("its saved value proves nothing")
        if name in registry.FUNCTIONS:
            return super()._call(node)
        if name == "RISK_WHY":
            target = self.evaluate(node.args[0]) if node.args else None
            return (
                self.book.why(target.areas[0]) if isinstance(target, Reference) else dispatch.POINT_AT_A_CELL
            ).shown()
        if isinstance(found := self._name(NameReference(name)), Lambda):
            return self._invoke(found, node.args)
        if find(name) is None:
            raise Declined(Message("the function {name}, which the engine does not know", name=name))
        return self._ours(name, [self._argument(self.evaluate(each)) for each in node.args])

    def _argument(self, value: Any) -> object:
        if isinstance(value, Reference):
            return self.book.argument(value.area) if value.area else ErrorValue(term("a range of several areas"))
        return [[_to_cell(cell) for cell in row] for row in value.rows] if isinstance(value, Array) else _to_cell(value)

    def _ours(self, name: str, arguments: list[object]) -> Any:
        cells, reasons = self.book.conditions.known.get(name) or dispatch.call(name, arguments, self.epoch_1904), {}
        rows: list[list[Any]] = [[dispatch.wire_value(cell) for cell in row] for row in cells]
        for r, row in enumerate(cells):
            for c, cell in enumerate(row):
                if isinstance(cell, Failure):
                    rows[r][c], reasons[r, c] = values.VALUE, about(name, cell.reason)
        self.has_called = True
        # An outer call only knows that it was given an error. The inner one knows why.
        if reasons and self._failed is None:
            self._failed = (len(rows), len(rows[0])), reasons
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else Array(rows)


def _from_cell(value: Any) -> Any:
    return CellError(value.name) if isinstance(value, ErrorValue) else value


def _to_cell(value: Any) -> Any:
    return ErrorValue(value.code) if isinstance(value, CellError) else None if value is EMPTY else value


@lru_cache(maxsize=1000)
def _parse(formula: str) -> Any:
    try:
        return parse(formula)
    except (FormulaSyntaxError, RecursionError):
        raise Declined(Message("a formula that the engine cannot read, such as a call into another add-in")) from None


engine._WhatIf = _Trial  # type: ignore[misc]
for _part in (corrections, criteria, lookups, texts):
    _part.install()
