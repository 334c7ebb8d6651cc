"""What LibreOffice's script provider calls. It may load this file many times, so all state lives in modules."""

from typing import Any

import riskblatt_bridge
import riskblatt_recalc


def serve(name: str, arguments: Any) -> Any:
    return riskblatt_bridge.serve(name, arguments)


def recalculate(*_: object) -> None:
    riskblatt_recalc.main()
