"""The report without macros: Bericht.cmd and its shortcut on the desktop."""
