"""Which numbers a student gets: the same on every machine, so never by `hash` or `random`."""

import hashlib
import unicodedata
from typing import Any

MAX_VARIANTS = 100


def trimmed_id(student: Any) -> str:
    """The id as typed, without spaces round it or unseen characters. Dots are no id."""
    text = "" if student is None or student is Ellipsis else str(student)
    seen = (x for x in unicodedata.normalize("NFKC", text) if unicodedata.category(x) != "Cf")
    text = "".join(seen).strip()
    return text if text.strip(".") else ""


def variant_of(student: Any, variants: int) -> int:
    """From 0. Without an id it is 0, which has the first of all choices."""
    id = trimmed_id(student).casefold()
    return _digest(id) % variants if id else 0


def choice_in(variant: int, name: str, count: int) -> int:
    """Variants go through all the choices before one repeats, each name in its own order."""
    lap, place = divmod(variant, count)
    order = sorted(
        range(count), key=lambda i: -1 if i == lap == 0 else _digest(f"{name} {lap} {i}")
    )
    return order[place]


def _digest(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:8], "big")
