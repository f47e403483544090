"""Names and numbers as people read them."""

from __future__ import annotations

import re

#: What a terminal would obey, XML forbids, UTF-8 cannot hold, or would turn the rest of a line round.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """The text on one line, with control characters spelled out as Python does."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)
