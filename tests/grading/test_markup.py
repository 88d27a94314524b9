"""A student's notes as HTML."""

import base64
import io

import pytest
from grading.class_files import photograph, tags
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from sdofkit.grading.markup import markdown, picture

HOSTILE = [
    "<script>alert(1)</script>",
    "<img src=x onerror=alert(1)>",
    "[a](javascript:alert(1))",
    '![" onload="alert(1)](x"onload="alert(1))',
    r"$\text{<script>alert(1)</script>}$",
    r"$\href{javascript:alert(1)}{x} \style{color:red}{y}$",
    '[a](http://x/$\\text{" onclick="y}$)',
    "<iframe src='https://example.org'>",
    "</article></div><style>",
]
PIECES = [*HOSTILE, "$", "$$", "`", "```", "\n", "\n\n", "    ", "> ", "- ", "\\", "\ue0009\ue001"]


@pytest.mark.parametrize(
    ("source", "tag"),
    [
        (r"so $\sqrt{2}h$", "msqrt"),
        (r"$ a_1 * b_2 * c $", "msub"),
        ("$$\na = \\frac{1}{2}\n- b\n$$", "mfrac"),
        (r"$$\begin{aligned}a &= 1 \\[4pt] b &= 2\end{aligned} \tag{1}$$", "mtable"),
        ("\\begin{align}\na &= \\ddot u\n\\end{align}", "mover"),
    ],
)
def test_mathematics_is_typeset_as_jupyter_would(source, tag):
    html = markdown(source)
    assert tag in dict(tags(html)) and "em" not in dict(tags(html))
    assert not any(text in html for text in ("$", "\\", "&amp;", "4pt"))


@pytest.mark.parametrize("source", ["`$x$`", "    $x$", "```\n$x$\n```", r"$x_$"])
def test_code_and_broken_mathematics_stay_as_typed(source):
    assert "$x" in markdown(source)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map("".join))
def test_nothing_in_the_notes_can_run_or_reach_the_network(source):
    html = markdown(source)
    assert "</article>" not in html
    for tag, attributes in tags(html):
        assert tag not in ("script", "iframe", "style", "a", "img")
        assert not any(name.startswith("on") or name in ("href", "src") for name in attributes)


def test_a_photograph_is_turned_upright_and_shown_however_it_is_put_in():
    address = picture(photograph((3200, 800), orientation=6))
    assert Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))).size == (400, 1600)
    for source in "![](attachment:my%20page.jpg)", '<img src="scans/my page.jpg" width=9>':
        assert dict(tags(markdown(source, {"my page.jpg": address})))["img"]["src"] == address
    assert "img" in dict(tags(markdown(f"![]({address})")))
    assert "lost.png is missing" in markdown("![](lost.png)")
    assert picture(b"\x89PNG but not") == ""
