"""What users are told, in English and German. It needs only the standard library, since the installer uses it too."""

from riskblatt.messages.language import ENGLISH, GERMAN, speaking, translated, users_language
from riskblatt.messages.message import Message, joined, term, verbatim

__all__ = ["ENGLISH", "GERMAN", "Message", "joined", "speaking", "term", "translated", "users_language", "verbatim"]
