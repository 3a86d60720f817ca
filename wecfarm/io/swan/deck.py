"""Read what a SWAN deck says about its grids and files: its output and bottom files say nothing themselves."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise, takewhile
from pathlib import Path

import numpy as np

from wecfarm.files import existing_file, reading
from wecfarm.io.tables.text import looks_numeric, open_text

# The comment of a deck that takes its boundary from wecfarm's outer domain. The height follows it.
NESTED = "$ The boundary comes from an outer domain, for a recorded Hs of"
MAX_DECK_BYTES = 2_000_000
_IRREGULAR = {"CURV": "a curvilinear grid", "UNSTRUC": "an unstructured grid"}


@dataclass(frozen=True)
class Frame:
    """A regular grid, turned anticlockwise about its first node."""

    x: float
    y: float
    angle_deg: float
    dx: float
    dy: float
    columns: int
    rows: int

    def points(self) -> np.ndarray:
        """Shape (rows, columns, 2), from the lower left."""
        local = np.arange(self.columns) * self.dx + 1j * np.arange(self.rows)[:, None] * self.dy
        turned = local * np.exp(1j * np.radians(self.angle_deg)) if self.angle_deg else local
        return np.stack([self.x + turned.real, self.y + turned.imag], axis=-1)

    def part(self, first_column: int, last_column: int, first_row: int, last_row: int) -> "Frame":
        """A GROUP's subgrid. SWAN counts from 0."""
        shift = complex(first_column * self.dx, first_row * self.dy) * np.exp(1j * np.radians(self.angle_deg))
        columns, rows = last_column - first_column + 1, last_row - first_row + 1
        return replace(self, x=self.x + shift.real, y=self.y + shift.imag, columns=columns, rows=rows)


@dataclass(frozen=True)
class Request:
    """A BLOCK or TABLE command. Without a `frame`, `form` says what its positions are instead.

    SWAN divides a BLOCK of text by each quantity's unit in `units`. `exceptions` are those that the deck has changed.
    """

    is_table: bool
    frame: Frame | None
    layout: int
    quantities: tuple[str, ...]
    units: dict[str, float] = field(default_factory=dict)
    exceptions: dict[str, float] = field(default_factory=dict)
    form: str = "points that are no regular grid"


@dataclass
class Deck:
    path: Path
    spherical: bool = False
    frames: dict[str, Frame] = field(default_factory=dict)
    irregular_grid: str | None = None
    outputs: dict[str, Request] = field(default_factory=dict)
    bottom: tuple[str, float, int, int] | None = None  # file, factor, layout, header lines
    bottom_exception: float | None = None
    boundary_hs_m: list[float] = field(default_factory=list)
    exceptions: dict[str, float] = field(default_factory=dict)  # one dictionary, shared with every request
    transport_unit: str | None = "m3/s"  # SWAN's default; None if the deck's SET cannot be made out


def read_deck(path: Path) -> Deck:
    deck = Deck(path)
    with open_text(existing_file(path), "a SWAN deck") as stream:
        text = stream.read(MAX_DECK_BYTES)
    deck.boundary_hs_m += map(float, re.findall(re.escape(NESTED) + r" (\d+\.\d+) m", text))
    text = re.sub(r"\$[^$\n]*\$?|!.*", " ", text)
    for line in re.sub(r"[&_][ \t]*\n", " ", text).splitlines():
        with reading(path, f"a SWAN deck, at {line.strip()[:40]!r}", unpacking=True):
            _command(deck, line)
    return deck


def _command(deck: Deck, line: str) -> None:
    named = {name.upper(): value for name, value in re.findall(r"\b(\w+)\s*=\s*([^\s,=]+)", line)}
    tokens = re.findall(r"'[^']*'|[^\s,=]+", re.sub(r"('[^']*')|\b\w+\s*=", r"\1 ", line))
    tokens = [token if token.startswith("'") else token.upper() for token in tokens]
    if not tokens:
        return
    numbers = [float(token.replace("D", "E")) for token in tokens if looks_numeric(token)]
    texts = [token.strip("'") for token in tokens if token.startswith("'")]
    words = [token for token in tokens[1:] if token[0].isalpha()]
    command, about_bottom = tokens[0], bool(words) and words[0].startswith("BOT")
    irregular = next((form for start, form in _IRREGULAR.items() for word in words if word.startswith(start)), None)
    if command.startswith("COORD"):
        deck.spherical = any(word.startswith("SPHE") for word in words)
    elif command == "SET":
        if "INRHOG" in named:
            deck.transport_unit = "W/m" if float(named["INRHOG"]) == 1 else "m3/s"
        elif len(numbers) - len(named) >= 8:  # Its place among the unnamed numbers depends on SWAN's version.
            deck.transport_unit = None
    elif command.startswith("QUANT"):
        if "EXCV" in named or len(numbers) - len(named) >= 3:
            deck.exceptions.update(dict.fromkeys(words, float(named["EXCV"]) if "EXCV" in named else numbers[2]))
    elif command.startswith("CGRID") and irregular:
        deck.irregular_grid = irregular
    elif command.startswith(("CGRID", "FRA")):
        x, y, angle, width, height, across, up = numbers[:7]
        name = texts[0].upper() if command.startswith("FRA") else "COMPGRID"
        dx, dy = width / max(across, 1), height / max(up, 1)
        deck.frames[name] = Frame(x, y, angle, dx, dy, int(across) + 1, int(up) + 1)
    elif command.startswith("GROUP") and "COMPGRID" in deck.frames:
        deck.frames[texts[0].upper()] = deck.frames["COMPGRID"].part(*map(int, numbers[:4]))
    elif command.startswith("INP") and about_bottom and not irregular:
        if any(word.startswith("EXC") for word in words) or any(name.startswith("EXC") for name in named):
            deck.bottom_exception = numbers.pop()
        x, y, angle, across, up, dx, dy = (numbers + numbers[-1:])[:7]
        deck.frames["BOTTGRID"] = Frame(x, y, angle, dx, dy, int(across) + 1, int(up) + 1)
    elif command.startswith("READ") and about_bottom:
        if "FAC" not in named and tokens[2].startswith("'"):
            numbers.insert(0, 1)
        factor, layout, header_lines = (numbers + [1, 1, 0][len(numbers) :])[:3]
        deck.bottom = texts[0], factor, int(layout), int(header_lines)
    elif command.startswith("BOU") and "PAR" in tokens and not any(word.startswith("VAR") for word in words):
        deck.boundary_hs_m.append(float(tokens[tokens.index("PAR") + 1]))
    elif command.startswith(("BLO", "TAB")) and len(texts) > 1:
        deck.outputs[texts[1]] = _request(deck, tokens, texts[0].upper())


def _request(deck: Deck, tokens: list[str], place: str) -> Request:
    after = tokens[max(index for index, token in enumerate(tokens) if token.startswith("'")) + 1 :]
    after = [token for token in takewhile(lambda token: not token.startswith("OUT"), after) if token != "UNIT"]
    if not all(re.fullmatch(r"[\w.+-]+", token, re.ASCII) for token in after):
        raise ValueError("a word of it is no quantity")
    layout = 1
    if after and after[0].startswith("LAY"):
        layout, after = int(float(after[1])), after[2:]
    units = {name: float(unit) for name, unit in pairwise(after) if name[0].isalpha() and looks_numeric(unit)}
    request = Request(
        tokens[0].startswith("TAB"),
        deck.frames.get(place),
        layout,
        tuple(token for token in after if token[0].isalpha()),
        {name: unit for name, unit in units.items() if unit > 0},
        deck.exceptions,
    )
    return replace(request, form=deck.irregular_grid) if deck.irregular_grid else request


def decks_in(folder: Path) -> list[Path]:
    return sorted(
        path for path in folder.glob("*") if path.is_file() and (path.suffix.lower() == ".swn" or path.name == "INPUT")
    )
