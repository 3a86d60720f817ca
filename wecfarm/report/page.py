"""One self-contained HTML page from sections of text, tables and figures. Every study's report is one."""

import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

import wecfarm
from wecfarm.files import write_file
from wecfarm.report.drawing import pngs


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    folded: bool = False


@dataclass(frozen=True)
class Picture:
    """Also saved as figures/NAME.png. A name that starts with "SCENARIO-" belongs to that scenario's run."""

    name: str
    figure: Figure
    caption: str


@dataclass(frozen=True)
class Figures:
    """Headline numbers, as (label, value, remark)."""

    items: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Notes:
    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Verbatim:
    """A command or a log, whose blanks and lines count."""

    caption: str
    text: str
    folded: bool = False


@dataclass(frozen=True)
class SideBySide:
    notes: Sequence[Notes]


@dataclass(frozen=True)
class Explorer:
    """The map to explore, of which a page has at most one. `data` is what explorer.js draws."""

    data: dict[str, Any]
    caption: str


Block = str | Table | Picture | Figures | Notes | Verbatim | SideBySide | Explorer


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    folded: bool = False


def number(value: float | None, form: str = ",.2f", unit: str = "") -> str:
    """A dash for what has no value. A value that rounds to zero has no minus sign."""
    if value is None:
        return "–"
    sign = "+" if form.startswith("+") else ""
    return format(value, f"{sign}z{form.removeprefix('+')}") + unit


def line_label(name: str) -> str:
    """A cost term's name, as a row of a table."""
    return {"array_cable": "Array cables", "mooring": "Moorings"}.get(
        name, name[0].upper() + name[1:].replace("_", " ")
    )


def _map_code() -> dict[str, Any]:
    """Leaflet and our use of it, to be inlined. The page's policy lets no script run but the one with this hash."""
    leaflet = files("xstatic.pkg.leaflet") / "data"
    library = (leaflet / "leaflet.js").read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]
    script = f"{library}\n{Path(__file__).with_name('explorer.js').read_text(encoding='utf-8')}"
    style = re.sub(r"url\([^)]*\)", "none", (leaflet / "leaflet.css").read_text(encoding="utf-8"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return {"script": script, "script_hash": digest, "map_style": style}


def write_page(folder: Path, title: str, synthetic: bool, sections: Sequence[Section]) -> None:
    (folder / "figures").mkdir(exist_ok=True)
    pictures = [block for section in sections for block in section.blocks if isinstance(block, Picture)]
    contents = pngs([picture.figure for picture in pictures], title)
    images = {}
    for picture, content in zip(pictures, contents, strict=True):
        write_file(folder / "figures" / f"{picture.name}.png", content)
        images[picture.name] = base64.b64encode(content).decode()
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    values = {"title": title, "synthetic": synthetic, "sections": sections, "images": images}
    has_map = any(isinstance(block, Explorer) for section in sections for block in section.blocks)
    values |= _map_code() if has_map else {"script": None}
    write_file(
        folder / "report.html",
        template.render(values, version=wecfarm.__version__, kind=lambda block: type(block).__name__),
    )
