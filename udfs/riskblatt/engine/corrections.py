"""Where the library calculates otherwise than Excel, or would guess a locale."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from pyofficeeditor.excel._calc import dates, evaluator, registry, values
from pyofficeeditor.excel._calc.evaluator import Context
from pyofficeeditor.excel._calc.functions import aggregate, common, text
from pyofficeeditor.excel._calc.nodes import Binary, Call, ErrorLiteral, Number
from pyofficeeditor.excel._calc.values import Array
from pyofficeeditor.exceptions import UnsupportedFormulaError

from riskblatt.engine import locales
from riskblatt.messages.message import Message

#: Excel calculates their ranges as arrays in any formula, as in LOOKUP(2,1/(A:A<>""),A:A). The library takes one row.
_TAKE_ARRAYS = (
    *("LOOKUP", "XLOOKUP", "XMATCH", "INDEX", "FREQUENCY", "MMULT", "MINVERSE", "MDETERM", "IRR", "MIRR"),
    *("LINEST", "LOGEST", "TREND", "GROWTH", "FORECAST", "FORECAST.LINEAR", "SLOPE", "INTERCEPT", "RSQ", "STEYX"),
    *("CORREL", "PEARSON", "COVAR", "COVARIANCE.P", "COVARIANCE.S", "MODE", "MODE.SNGL", "MODE.MULT", "PROB"),
    *("CHITEST", "CHISQ.TEST", "FTEST", "F.TEST", "TTEST", "T.TEST"),
)
#: The numbers that the current formula has turned into text. Those read back the same in any locale.
_own_texts: set[str] = set()


class Declined(UnsupportedFormulaError):
    """A formula that is listed as not calculated. `what` it has says why."""

    def __init__(self, what: Message) -> None:
        super().__init__(str(what))
        self.what = what


class CorrectedContext(Context):
    """The evaluation of one formula."""

    _takes_first_cells: object = None

    def formula(self, node: Any) -> Any:
        _own_texts.clear()
        return super().formula(node)

    def _call(self, node: Call) -> Any:
        name = node.function
        if name in ("IFS", "SWITCH", "CHOOSE") and (as_ifs := self._as_nested_ifs(node)):
            return self.evaluate(as_ifs)
        if name in ("N", "T") and [getattr(each, "function", "") for each in node.args] in (["OFFSET"], ["INDIRECT"]):
            # These two take each reference's first cell, which is all that the library keeps of many references.
            self._takes_first_cells = node.args[0]
        if name in ("OFFSET", "INDIRECT") and node is not self._takes_first_cells:
            return self._one_reference(node)
        return super()._call(node)

    def _one_reference(self, node: Call) -> Any:
        """In an array formula, ROW() is an array of one, and the library would make a value of the reference."""
        found = super()._call(node)
        if not isinstance(found, Array):
            return found
        if found.height * found.width > 1:
            raise Declined(
                Message("{function} with many references at once, which the engine lacks", function=node.function)
            )
        was_array, self.array = self.array, False
        try:
            return super()._call(node)
        finally:
            self.array = was_array

    def _as_nested_ifs(self, node: Call) -> Any:
        """For an array of conditions, the library's own functions look at the first one only."""
        first, *rest = node.args or (None,)
        tests = node.args[::2] if node.function == "IFS" else node.args[:1]
        if not any(
            isinstance(self.operand(self.evaluate(each)), Array) for each in tests[: len(tests) if self.array else 1]
        ):
            return None
        nested: Any = ErrorLiteral("#VALUE!" if node.function == "CHOOSE" else "#N/A")
        pairs: list[Any] = list(zip(node.args[::2], node.args[1::2], strict=False))
        if node.function == "CHOOSE":
            index = Call("INT", (first,))  # type: ignore[arg-type]
            pairs = [(Binary("=", index, Number(float(n), str(n))), each) for n, each in enumerate(rest, start=1)]
        elif node.function == "SWITCH":
            pairs = [(Binary("=", first, case), each) for case, each in zip(rest[::2], rest[1::2], strict=False)]  # type: ignore[arg-type]
            nested = rest[-1] if len(rest) % 2 else nested
        for test, chosen in reversed(pairs):
            nested = Call("IF", (test, chosen, nested))
        return nested


def _in_any_locale(read: Any, written: str, *more: Any, **options: Any) -> float | None:
    number = read(written, *more, **options)
    if written not in _own_texts and locales.reads_differently(written, number):
        raise Declined(
            Message('the text "{written}", whose value depends on the locale. Use a number instead', written=written)
        )
    return number


def _noted_text(value: Any) -> str:
    written = values.scalar_text(value)
    if isinstance(value, float):
        _own_texts.add(written)
    return written


def _formatted(context: Context, value: Any, code: Any) -> Any:
    """TEXT. Only a German Excel takes a German format, so that one says which locale is meant."""
    if not (isinstance(code, str) and locales.is_german_format(code)):
        return text.TEXT(context, value, code)
    if not re.search("[0#]", code) and (english := locales.german_date_format(code)):
        return text.TEXT(context, value, english)
    if not re.fullmatch(r"[-+#0.,% €;]+", code):
        raise Declined(Message('the format "{code}", whose result depends on the locale', code=code))
    result = text.TEXT(context, value, code.translate(locales.SWAPPED_MARKS))
    return result.translate(locales.SWAPPED_MARKS) if isinstance(result, str) and not isinstance(value, str) else result


def install() -> None:
    patches: list[tuple[Any, str, Any]] = [
        *(
            (each, "text_to_number", partial(_in_any_locale, values.text_to_number))
            for each in (evaluator, common, text, aggregate)
        ),
        (dates, "parse_date_time", partial(_in_any_locale, dates.parse_date_time)),
        (evaluator, "scalar_text", _noted_text),
    ]
    for module, name, replacement in patches:
        setattr(module, name, replacement)
    registry.function("TEXT", registry.V, registry.V)(_formatted)
    for name in _TAKE_ARRAYS:
        entry = registry.FUNCTIONS[name]
        kinds = tuple(registry.A if kind is registry.R else kind for kind in entry.kinds)
        registry.FUNCTIONS[name] = replace(entry, kinds=kinds)
