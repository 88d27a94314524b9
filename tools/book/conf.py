"""Sphinx's settings for the book."""

from typing import Any

from docutils import nodes  # type: ignore[import, unused-ignore]

project = html_title = "Structural dynamics"
extensions = ["myst_nb", "sphinx.ext.githubpages", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]

nb_execution_mode = "off"
nb_merge_streams = True
nb_render_markdown_format = "myst"
nb_render_text_lexer = "none"
myst_enable_extensions = ["dollarmath", "strikethrough"]
myst_dmath_allow_labels = False
myst_dmath_double_inline = True
myst_heading_anchors = 6
myst_heading_slug_func = "book.conf.jupyter_anchor"
smartquotes = False
suppress_warnings = ["myst.header", "config.cache"]

html_theme = "furo"
html_theme_options: dict[str, Any] = {"top_of_page_buttons": []}
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = [
    ("explorer.js", {"defer": "defer"}),
    ("formulas.js", {"defer": "defer", "priority": 100}),
]
html_copy_source = html_show_copyright = html_use_index = False


def jupyter_anchor(heading: str) -> str:
    return heading.replace(" ", "-")


def leave_formulas_whole(_app: Any, page: nodes.document, _name: str) -> None:
    r"""Sphinx would wrap a formula of several lines in `split`, where \tag is an error."""
    for formula in page.findall(nodes.math_block):
        formula.children = [nodes.Text(rf"\[{formula.astext()}\]")]
        formula["no-wrap"] = True


def setup(app: Any) -> None:
    app.connect("doctree-resolved", leave_formulas_whole)
