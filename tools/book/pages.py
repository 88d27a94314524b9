"""A notebook as JupyterLab shows it, restated in the terms that MyST-NB knows."""

import base64
import io
import json
import re
import shutil
from html import escape
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from PIL import Image

from book.frames import LISTING, Reel, shows_explorer
from sdofkit.grading.notebook_files import KEY_ID
from sdofkit.grading.student_copy import MARK, PLACEHOLDERS

FENCE = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
HEADING = re.compile(r"^(#{1,6}) +(.*)", re.MULTILINE)
LINK = re.compile(r"\[([^\[\]]*)\]\(([^\s#:()]+)(?:#(?:[^\s()]|\([^\s()]*\))*)?\)")
TABLE_ROW = re.compile(r"^\|.*", re.MULTILINE)
CODE_OR_MATHS = re.compile(r"`[^`]*`|\$\$.+?\$\$|\$[^$]+\$", re.DOTALL)


class Page:
    """Makes the page's notebook for Sphinx, and puts its pictures and download into `folder`."""

    def __init__(self, path: Path, folder: Path, frames: Path, left_out: set[Path]) -> None:
        self.path, self.folder, self.left_out = path, folder, left_out
        self.assets = f"{path.stem}_files"
        self.explorers = iter(json.loads((frames / LISTING).read_text(encoding="utf-8")))
        self.pictures = 0
        shutil.copytree(frames, folder / self.assets, ignore=shutil.ignore_patterns(LISTING))
        shutil.copy(path, folder)

    def prepared(self) -> NotebookNode:
        notebook = nbformat.read(self.path, 4)
        cells = list(filter(_is_worth_reading, notebook.cells))
        for cell in cells:
            if self.path.parent.name == "solutions":
                lines = cell.source.split("\n")
                cell.source = "\n".join(line for line in lines if not MARK.search(line))
            if cell.cell_type == "code":
                self._code(cell)
            else:
                cell.source = self._markdown(cell.source)
        title, _, opening = cells[0].source.partition("\n")
        cells[0].source = f"{title}\n\n{self._download()}\n\n{opening}"
        notebook.cells = _folded(cells)
        notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python3"}
        return notebook

    def _download(self) -> str:
        link = f'<a href="{self.path.name}" download>Download this notebook</a>'
        if self.path.parent.name == "assignments":
            return f'<p class="download handout">{link} to work in, or print this page.</p>'
        return f'<p class="download">{link} to run it and have your answers checked.</p>'

    def _markdown(self, text: str) -> str:
        def linked(link: re.Match[str]) -> str:
            return link[1] if (self.path.parent / link[2]).resolve() in self.left_out else link[0]

        text = TABLE_ROW.sub(lambda row: CODE_OR_MATHS.sub(_without_bars, row[0]), text)
        return LINK.sub(linked, CODE_OR_MATHS.sub(_on_one_line, text))

    def _code(self, cell: NotebookNode) -> None:
        tags = []
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            tags.append("hide-input")
            comment = re.match(r"# (.*)", cell.source)
            prompt = escape(f"{comment[1].rstrip('.')} (code)" if comment else "Code")
            cell.metadata.mystnb = {"code_prompt_show": prompt, "code_prompt_hide": prompt}
        elif ".answer(" in cell.source and "def " not in cell.source:
            tags.append("answer")
        elif re.search(r"^import |\.Worksheet\(|symbols\b", cell.source, re.MULTILINE):
            tags.append("setup")
        cell.metadata.tags = tags
        cell.outputs = [x for x in cell.outputs if not _says_unanswered(x)]
        for output in cell.outputs:
            data = output.get("data", {})
            if "image/png" in data:
                picture = self._picture(output)
                if shows_explorer(output):
                    picture = _explorer(next(self.explorers), picture, self.assets)
                output.data = {"text/html": picture}
            elif "text/markdown" in data:
                output.data = {"text/markdown": self._markdown(data["text/markdown"])}

    def _picture(self, output: NotebookNode) -> str:
        """MyST-NB would drop the alt text, which is in the output's metadata."""
        self.pictures += 1
        name, png = f"{self.assets}/{self.pictures}.png", base64.b64decode(output.data["image/png"])
        (self.folder / name).write_bytes(png)
        width, height = Image.open(io.BytesIO(png)).size
        alt = escape(output.metadata.get("image/png", {}).get("alt", ""))
        return f'<img src="{name}" alt="{alt}" width="{width}" height="{height}">'


def contents(parts: dict[str, list[Path]], root: Path) -> NotebookNode:
    """The index's last cell, from which Sphinx makes the side bar."""
    trees = []
    for caption, paths in parts.items():
        names = "".join(f"{x.relative_to(root).with_suffix('').as_posix()}\n" for x in paths)
        trees += [f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{names}```"] * bool(paths)
    return new_markdown_cell("\n\n".join(trees))


def _is_worth_reading(cell: NotebookNode) -> bool:
    only_for_working = "sheet.summary()", *PLACEHOLDERS.values()
    return cell.get("id") != KEY_ID and cell.source.strip() not in only_for_working


def _says_unanswered(output: NotebookNode) -> bool:
    return output.get("data", {}).get("text/plain", "").startswith("○ ")


def _on_one_line(span: re.Match[str]) -> str:
    """Jupyter sets formulas aside first. Here a line of one that starts with + would be a list."""
    text = span[0]
    return re.sub(r"\s*\n\s*", " ", text) if text[0] == "$" and "\n\n" not in text else text


def _without_bars(span: re.Match[str]) -> str:
    """Nor may the bars of |u| end a table's cell."""
    text = span[0]
    return text.replace(r"\|", r"\Vert ").replace("|", r"\vert ") if text[0] == "$" else text


def _folded(cells: list[NotebookNode]) -> list[NotebookNode]:
    """A collapsed heading hides every cell up to the next with a heading as high as itself."""
    page, open_level = [], 0
    for cell in cells:
        text = FENCE.sub("", cell.source) if cell.cell_type == "markdown" else ""
        level = min((len(marks) for marks, _ in HEADING.findall(text)), default=0)
        if 0 < level <= open_level:
            page.append(new_markdown_cell("</details>"))
            open_level = 0
        if level and open_level:  # a heading would start a section, which a fold cannot hold
            cell.source = HEADING.sub(r"**\2**\n", cell.source)
        elif level and cell.metadata.get("jp-MarkdownHeadingCollapsed"):
            cell.source, open_level = HEADING.sub(_opening_of_fold, cell.source, 1), level
        page.append(cell)
    return page + [new_markdown_cell("</details>")] * bool(open_level)


def _opening_of_fold(heading: re.Match[str]) -> str:
    return f'<details class="solution"><summary>{escape(heading[2])}</summary>\n'


def _explorer(reels: list[Reel], picture: str, folder: str) -> str:
    """static/explorer.js brings it to life."""
    rows = []
    for reel in reels:
        frames, label = reel["frames"], escape(reel["label"])
        button = f'<button type="button" aria-label="Play {label}">Play</button>' * reel["plays"]
        rows.append(
            f'<div class="slider"><label><span>{label}</span><input type="range" autocomplete="off"'
            f' max="{len(frames) - 1}" value="{frames.index(reel["start"])}"'
            f' data-frames="{escape(json.dumps(frames))}"></label>'
            f'<span class="reading">{reel["start"]["reading"]}</span>{button}</div>'
        )
    note = "<p>Here one slider moves at a time. In the notebook they combine.</p>" * (len(rows) > 1)
    controls = f'<div class="controls">{"".join(rows)}{note}</div>'
    return f'<div class="explorer" data-folder="{folder}">{controls}{picture}</div>'
