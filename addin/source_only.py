"""Leaves the add-in's VBA project with its source alone, as MS-OVBA asks of every writer.

Excel then compiles the source, whatever its version and bitness, and meets no code that another has compiled.
"""

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

PROJECT_PART = "xl/vbaProject.bin"
_ON_WRITE = 0xFFFF
#: MS-OVBA 2.3.4.1: the signature, the version 0xFFFF, three reserved bytes, and no performance cache.
_HEADER_ALONE = bytes.fromhex("cc61 ffff 00 0000")


def drop_compiled_modules(addin: ExcelFile) -> None:
    """The library writes a module without its compiled code once it counts as changed."""
    project = addin.vba_project()
    project.project_cookie = _ON_WRITE
    for module in project.modules:
        module.cookie = _ON_WRITE
        module.dirty = True


def without_project_cache(project: bytes) -> bytes:
    """The library would keep the template's version, and a cache filled with zeros."""
    container = CFB.from_bytes(project)
    container.write_stream_in_storage("VBA", "_VBA_PROJECT", _HEADER_ALONE)
    return container.to_bytes()
