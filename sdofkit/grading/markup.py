"""A student's Markdown, mathematics, code and pictures, as HTML that needs no script or network.

No tag or attribute of theirs is passed on: every one in the result is made here.
"""

import base64
import html
import io
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup
from PIL import Image, ImageOps
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

MAX_PIXELS, MAX_SIDE = 80_000_000, 1600
PICTURE_FORMATS = ["PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF"]
CODE_STYLE = HtmlFormatter().get_token_style_defs(".code")
# As in Jupyter, mathematics is found before Markdown can take its _ and * for emphasis.
CODE_OR_MATH = re.compile(
    r"(?P<code>```.*?```|`[^`\n]*`|\\\$)|\$\$(?P<shown>.+?)\$\$|\\\\\[(?P<bracketed>.+?)\\\\\]"
    r"|(?P<environment>\\begin\{(?P<name>[a-z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|\$(?P<inline>(?:[^$\n]|\n(?!\n))+?)\$",
    re.DOTALL,
)
KNOWN_TAG = re.compile(
    r"(?is)(<!--.*?-->|<img\s[^>]*>|<br\s*/?>|</?(?:sub|sup|b|i|u|p|center|details|summary)>)"
)
HELD = re.compile("\ue000(\\d+)\ue001")
MATH_ATTRIBUTES = re.compile(
    r"display|displaystyle|mathvariant|stretchy|fence|form|accent|accentunder|movablelimits"
    r"|linethickness|columnalign|lspace|rspace|minsize|maxsize|width"
)


def picture(data: bytes) -> str:
    """A data address for a picture, upright and no larger than a page needs; else empty."""
    if re.match(rb"\s*(<\?xml|<svg|<!DOCTYPE svg)", data):  # in an <img>, its scripts do not run
        return _address("svg+xml", data)
    try:
        image: Image.Image = Image.open(io.BytesIO(data), formats=PICTURE_FORMATS)
        if image.format == "PNG" and max(image.size) <= MAX_SIDE:
            return _address("png", data)
        if image.width * image.height > MAX_PIXELS:
            return ""
        image.thumbnail((MAX_SIDE, MAX_SIDE))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
        smaller, paper = io.BytesIO(), Image.new("RGBA", upright.size, "white")
        Image.alpha_composite(paper, upright).convert("RGB").save(smaller, "jpeg", quality=85)
    except Exception:  # Pillow has an exception for each way to be damaged
        return ""
    return _address("jpeg", smaller.getvalue())


def _address(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


@lru_cache(maxsize=2000)
def code(source: str) -> Markup:
    coloured = highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))
    return Markup(f'<pre class="code">{coloured}</pre>')


def markdown(source: str, pictures: Mapping[str, str] | None = None) -> Markup:
    """`pictures` has a data address for each name that the text may show."""
    return _markdown(source, tuple((pictures or {}).items()))


@lru_cache(maxsize=500)  # the whole class has the same questions
def _markdown(source: str, pictures: tuple[tuple[str, str], ...]) -> Markup:
    formulas: list[re.Match[str]] = []

    def held(found: re.Match[str]) -> str:
        formulas.append(found)
        return found["code"] or f"\ue000{len(formulas) - 1}\ue001"

    renderer = _Renderer(formulas, dict(pictures))
    text = CODE_OR_MATH.sub(held, source.replace("\ue000", ""))
    try:
        return Markup(mistune.create_markdown(renderer=renderer, plugins=["table"])(text))
    except (RecursionError, IndexError, ValueError):
        return Markup("<pre>{}</pre>").format(source)


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, formulas: list[re.Match[str]], pictures: Mapping[str, str]) -> None:
        super().__init__()
        self.formulas, self.pictures = formulas, pictures

    def text(self, text: str) -> str:
        escaped = html.escape(html.unescape(text))
        return HELD.sub(lambda held: _formula(self.formulas[int(held[1])]), escaped)

    def block_code(self, code: str, info: Any = None) -> str:
        as_typed = HELD.sub(lambda held: self.formulas[int(held[1])][0], code)
        return f"<pre>{html.escape(as_typed)}</pre>"

    def link(self, text: str, url: str, title: Any = None) -> str:
        return f"{text} ({html.escape(url)})" if url.startswith("http") else text

    def image(self, text: str, url: str, title: Any = None) -> str:
        name = picture_name(url)
        address = self.pictures.get(name, "")
        if pasted := re.fullmatch(r"data:image/[\w+]+;base64,([\w+/]+)=*", url, re.ASCII):
            address = picture(base64.b64decode(pasted[1] + "=="))
        if not address:
            return f"<em>[The picture {html.escape(name[:80])} is missing or unreadable.]</em>"
        return f'<img alt="A picture in the notes" src="{html.escape(address)}">'

    def inline_html(self, html: str) -> str:
        pieces = re.split(KNOWN_TAG, html)
        return "".join(
            self._tag(x) if index % 2 else self.text(x) for index, x in enumerate(pieces)
        )

    def block_html(self, html: str) -> str:
        return f"<div>{self.inline_html(html)}</div>"

    def _tag(self, tag: str) -> str:
        if tag.lower().startswith("<img"):
            source = re.search(r"""(?i)src\s*=\s*(?:"([^"]*)|'([^']*)|([^\s>]*))""", tag)
            return self.image("", source[source.lastindex or 0] if source else "")
        return tag if re.fullmatch(r"(?i)<br\s*/?>|</?su[bp]>", tag) else ""


def picture_name(url: str) -> str:
    return re.split(r"[/\\]", unquote(url).removeprefix("attachment:"))[-1]


def _formula(found: re.Match[str]) -> str:
    latex = found["inline"] or found["shown"] or found["bracketed"] or found["environment"]
    return _mathml(latex, "inline" if found["inline"] else "block") or html.escape(found[0])


@lru_cache(maxsize=5000)
def _mathml(latex: str, display: str) -> str:
    latex = re.sub(r"\\(begin|end)\{(aligned|align|eqnarray\*?|split)\}", r"\\\1{align*}", latex)
    latex = re.sub(r"\\(begin|end)\{equation\*?\}|(?<=\\\\)\[\d+\w\w\]", "", latex)
    latex = re.sub(r"\\tag\{(.*?)\}", r"\\qquad\\text{(\1)}", latex)
    if re.search(r"\\(def|(re)?newcommand|newenvironment)", latex):  # may expand without end
        return ""
    try:
        return _serialised(convert_to_element(latex, display=display))
    except Exception:  # the converter has an exception for each kind of broken LaTeX
        return ""


def _serialised(element: Element) -> str:
    """Not the converter's own text, which lets the contents of \\text{} through as markup."""
    tag = element.tag if re.fullmatch(r"m[a-z]+", element.tag) else "mrow"
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if MATH_ATTRIBUTES.fullmatch(name)
    )
    inside = html.escape(html.unescape(element.text or "")) + "".join(map(_serialised, element))
    return f"<{tag}{attributes}>{inside}</{tag}>"
