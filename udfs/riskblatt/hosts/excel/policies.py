"""The settings of a managed desk that can stop the add-in. They are only read."""

import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

from riskblatt.hosts.check import Check
from riskblatt.hosts.excel.verdict import LOADING, MACROS, PYTHON
from riskblatt.messages.message import Message, term

_OFFICE = r"Microsoft\Office\16.0"
_DEFENDER = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"


class Policy(NamedTuple):
    key: str
    name: str
    #: What each value that matters does.
    effects: dict[str, Message]
    spares_signed: bool = False
    #: The doctor's checks that it can make fail.
    stops: tuple[str, ...] = (LOADING, MACROS)


_SECURITY = rf"{_OFFICE}\Excel\Security"
_POLICIES = (
    Policy(rf"{_OFFICE}\Common", "VBAOff", {"1": Message("VBA is turned off")}),
    Policy(_SECURITY, "DisableAllAddins", {"1": Message("all add-ins are turned off")}),
    Policy(_SECURITY, "VBAWarnings", {"4": Message("macros run only from trusted places")}),
    Policy(_SECURITY, "VBAWarnings", {"3": Message("macros must be signed or in a trusted place")}, True),
    Policy(_SECURITY, "RequireAddinSig", {"1": Message("add-ins must be signed")}, True),
    Policy(
        rf"{_SECURITY}\Trusted Locations", "AllLocationsDisabled", {"1": Message("XLSTART is no trusted place")}, True
    ),
    Policy(
        rf"{_OFFICE}\Common\Toolbars\Excel",
        "NoExtensibilityCustomizationFromDocument",
        {"1": Message("files may not extend the ribbon; run the macro RiskblattRepair with Alt+F8")},
        stops=(),
    ),
    *(
        Policy(
            _DEFENDER,
            rule,
            {
                "1": Message("Defender blocks {what:term}", what=what),
                "6": Message("Defender warns of {what:term}", what=what),
            },
            stops=stops,
        )
        for rule, what, stops in (
            (
                "d4f940ab-401b-4efc-aadc-ad5f3c50688a",
                term("programs that Office starts, such as our Python"),
                (PYTHON,),
            ),
            (
                "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b",
                term("Win32 calls from macros, by which we load xlwings' DLL"),
                (LOADING, MACROS, PYTHON),
            ),
        )
    ),
)


def registry_value(path: str, name: str) -> object:
    if sys.platform == "win32":
        import winreg

        hive, _, key = path.partition("\\")
        try:
            with winreg.OpenKey(getattr(winreg, hive), key) as opened:
                return winreg.QueryValueEx(opened, name)[0]
        except OSError:
            pass
    return None


def _in_force(read: Callable[[str, str], object]) -> Iterator[tuple[Policy, Message, str]]:
    """Each with its effect and its place in the registry. A policy overrides the user's own setting."""
    for policy in _POLICIES:
        places = (
            rf"{hive}\Software\{branch}{policy.key}"
            for branch in ("Policies\\Microsoft\\Cloud\\", "Policies\\", "")
            for hive in ("HKEY_LOCAL_MACHINE", "HKEY_CURRENT_USER")
        )
        places = (place.replace("Cloud\\Microsoft\\", "Cloud\\") for place in places)
        values = ((place, read(place, policy.name)) for place in places)
        place, value = next((each for each in values if each[1] is not None), ("", None))
        if effect := policy.effects.get(str(value)):
            yield policy, effect, f"{place}\\{policy.name} = {value}"


def policy_checks(read: Callable[[str, str], object], is_signed: bool) -> Iterator[Check]:
    """Whether one stops us, only the test in Excel tells."""
    found = list(_in_force(read))
    for policy, effect, setting in found:
        if policy.spares_signed:
            signed = term("signed") if is_signed else term("not signed")
            effect = Message("{effect:message}; the add-in is {signed:term}", effect=effect, signed=signed)
        yield Check(term("Policy"), None, Message("{effect:message} ({setting})", effect=effect, setting=setting))
    if not found:
        yield Check(term("Policy"), None, Message("the registry shows none that is known to stop the add-in"))


def stopped_checks(read: Callable[[str, str], object]) -> set[str]:
    """The checks whose failure a policy would explain. A signature does not rule one out: it may not be trusted."""
    return {name for policy, _, _ in _in_force(read) for name in policy.stops}
