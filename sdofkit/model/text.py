"""Text files as people save them."""

import codecs
import re

BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
NOT_UTF_8 = re.compile("[\udc80-\udcff]+")


def decoded(data: bytes) -> str:
    """UTF-8, UTF-16 or a Windows code page, with every line ending as a newline."""
    encoding = next((x for x, marks in BYTE_ORDER_MARKS.items() if data.startswith(marks)), "utf-8")
    head = data[:2000].rstrip(b"\0")  # a logger may pad its file
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = data.decode(encoding, errors="surrogateescape" if encoding == "utf-8" else "replace")
    # Byte by byte, since a UTF-8 file may hold a line that was typed in a Windows editor.
    text = text if text.isascii() else NOT_UTF_8.sub(_as_cp1252, text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _as_cp1252(found: re.Match[str]) -> str:
    return found[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")
