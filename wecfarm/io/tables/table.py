"""A table from CSV, blank-separated text or Excel, whatever surrounds its header and rows."""

import io
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from wecfarm.errors import InputError
from wecfarm.files import existing_file, reading
from wecfarm.io.archives import is_workbook
from wecfarm.io.tables.excel import workbook_rows
from wecfarm.io.tables.numbers import decimal_mark, parse_number
from wecfarm.io.tables.text import (
    BLANKS,
    MAX_CELLS,
    MAX_ROWS,
    bounded_lines,
    find_delimiter,
    looks_numeric,
    read_text,
    split_lines,
)
from wecfarm.io.units import BRACKETS, Dimension, unit_in_label, unit_named

HEADER_SEARCH_ROWS = 200
# East Asian keyboards type brackets and letters at full width.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def plain_name(name: str) -> str:
    """A column's name without case, accents, punctuation or a unit in brackets: "Hs (m)" is "hs"."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", BRACKETS.sub("", name[:200])).lower())


def unit_after_name(label: str, name: str, dimensions: Sequence[Dimension]) -> str | None:
    """If `label` is the plain `name` with or without a unit, that unit as it is written, or ""; else None."""
    plain = plain_name(label)
    if plain == name:
        return unit_in_label(" ".join([name, *(match[0] for match in BRACKETS.finditer(label))]), dimensions)
    if not plain.startswith(name):
        return None
    # A datum or a source may stand on either side of the unit.
    remarks = r"buoy|0|total|obs|mllw|msl|lat|cd|navd88|odn|ahd"
    ending = re.sub(rf"^({remarks})|({remarks})$", "", plain.removeprefix(name))
    if not ending:
        return unit_in_label(label, dimensions)
    for spelling in (ending, ending.removeprefix("in")):
        if (unit := unit_named(spelling)) is not None and unit.dimension in dimensions:
            return spelling
    return None


@dataclass(frozen=True)
class Table:
    """Rows of text cells, with the line of the file that each came from. Empty rows are left out."""

    path: Path
    delimiter: str
    rows: list[list[str]]
    lines: list[int]
    header: Sequence[str] = ()
    above: Sequence[list[str]] = ()

    def under_header(self, is_header: Callable[[list[str]], bool]) -> "Table | None":
        """The table below the first row that `is_header` accepts, without comments, units, totals or repeats of it."""
        index = next((index for index, row in enumerate(self.rows[:HEADER_SEARCH_ROWS]) if is_header(row)), None)
        if index is None:
            return None
        if index + 1 < len(self.rows) and self.rows[index + 1] != self.rows[index] and is_header(self.rows[index + 1]):
            index += 1  # The first was a title that lists the columns.
        header = self.rows[index]
        if self.delimiter == BLANKS:
            header = _with_units_attached(_without_mark(header))
        under = range(index + 1, len(self.rows))
        units = []
        if under and _is_units(self.rows[under[0]], header):
            units, under = self.rows[under[0]], under[1:]
        elif index and _is_units_above(self.rows[index - 1], header):
            units = ["" if plain_name(cell) in ("unit", "units") else cell for cell in self.rows[index - 1]]
        if units:
            if self.delimiter == BLANKS:
                units = _without_mark(units)
            units = [unit.lstrip("#").strip("()[] ") for unit in units] + [""] * len(header)
            header = [f"{name} ({unit})" if unit else name for name, unit in zip(header, units)]
        repeats = self.rows[index : under.start]
        kept = [place for place in under if not _is_comment(self.rows[place]) and self.rows[place] not in repeats]
        if len(kept) > 1 and plain_name(self.rows[kept[-1]][0]) in ("total", "totals", "sum"):
            kept.pop()
        if not kept:
            raise InputError(f"{self.path}: has a header but no rows. It may be cut off: save it again.")
        below = replace(
            self,
            rows=[self.rows[place] for place in kept],
            lines=[self.lines[place] for place in kept],
            header=header,
            above=self.rows[:index],
        )
        below.check_widths()
        return below

    def check_widths(self) -> None:
        """Refuse rows whose cells cannot be matched with the header's."""
        named = max(place for place, name in enumerate(self.header) if name) + 1
        for index, row in enumerate(self.rows):
            last = index == len(self.rows) - 1
            short = len(row) < named and (self.delimiter == " " or (last and len(row) < len(self.rows[0])))
            if any(row[len(self.header) :]) or short:
                raise InputError(
                    f"{self.path}, line {self.lines[index]}: has {len(row)} cells under a header of {named}. "
                    "The file may be cut off, or a number may hold the delimiter: fix that line."
                )

    def find(self, *names: str) -> int | None:
        """The column with the first of these plain names that the header has."""
        plain = [plain_name(name) for name in self.header]
        for name in names:
            if plain.count(name) > 1:
                raise InputError(f"{self.path}: has more than one column {name}. Remove or rename one.")
            if name in plain:
                return plain.index(name)
        return None

    def find_with_unit(self, names: Sequence[str], dimension: Dimension) -> tuple[int, str] | None:
        """The column with the first of these names, which a unit may follow, and that unit as it is written."""
        for name in names:
            units = [unit_after_name(label, name, [dimension]) for label in self.header]
            columns = [(place, unit) for place, unit in enumerate(units) if unit is not None]
            plain = [plain_name(self.header[place]) for place, _ in columns]
            if len(set(plain)) < len(plain):
                raise InputError(f"{self.path}: has more than one column {name}. Remove or rename one.")
            if columns:
                return columns[0]
        return None

    def titles(self) -> list[str]:
        """The lines above the header."""
        return [(" " if self.delimiter == BLANKS else ", ").join(filter(None, row)) for row in self.above]

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def numbers(self, columns: Sequence[int], complete: bool = False) -> np.ndarray:
        """These columns as floats, shape (rows, columns). Missing values are NaN, or refused if `complete`."""
        cells = [self.cells(column) for column in columns]
        distinct = set().union(*cells)
        decimal = decimal_mark(distinct, self.delimiter)
        known: dict[str, float] = {}
        values = np.empty((len(self.rows), len(columns)))
        for index, row in enumerate(zip(*cells)):
            for cell in row:
                if cell not in known:
                    known[cell] = self._number(cell, decimal, complete, self.lines[index])
            values[index] = [known[cell] for cell in row]
        return values

    def _number(self, cell: str, decimal: str | None, complete: bool, line: int) -> float:
        where = f"{self.path}, line {line}"
        if decimal is None and "," in cell:
            raise InputError(
                f"{where}: the comma of {cell!r} may mark decimals or thousands. "
                "Save the file with decimal points and without thousands separators."
            )
        try:
            value = parse_number(cell, decimal or ".")
        except ValueError:
            raise InputError(
                f"{where}: {cell[:40]!r} is not a number with the decimal mark {decimal or '.'!r}. Fix that cell."
            ) from None
        if complete and np.isnan(value):
            raise InputError(f"{where}: a value is missing. Fill it in, or remove the line.")
        return value


def read_table(path: str | Path, kind: str) -> Table:
    """Every row of the file. `kind` says what it should be, for messages."""
    path = existing_file(path)
    if is_workbook(path):
        return table_of(path, "\t", workbook_rows(path))
    text = read_text(path, kind)
    too_large = InputError(f"{path}: has over {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Split or thin it.")
    if text.count("\n") > MAX_ROWS:
        raise too_large
    with reading(path, kind):
        delimiter = find_delimiter(list(islice(io.StringIO(text), 400)))
        rows, cells = [], 0
        for line, row in split_lines(bounded_lines(path, io.StringIO(text)), delimiter):
            rows.append((line, row))
            cells += len(row)
            if cells > MAX_CELLS:
                raise too_large
    return table_of(path, delimiter, rows)


def table_of(path: Path, delimiter: str, rows: list[tuple[int, list[str]]]) -> Table:
    filled = [(line, cells) for line, cells in rows if any(cells)]
    if not filled:
        raise InputError(f"{path}: the file is empty. Download or save it again.")
    table = Table(path, delimiter, [cells for _, cells in filled], [line for line, _ in filled])
    table.rows[:HEADER_SEARCH_ROWS] = (
        [cell.translate(_NARROW) for cell in row] for row in table.rows[:HEADER_SEARCH_ROWS]
    )
    if delimiter == ",":
        table.rows[:HEADER_SEARCH_ROWS] = map(_with_brackets_joined, table.rows[:HEADER_SEARCH_ROWS])
    return table


def _is_comment(row: list[str]) -> bool:
    """A spreadsheet's error, such as #N/A or #REF!, starts no comment."""
    return row[0].startswith(("#", "%")) and not re.fullmatch(r"#N/A|#NV|#[A-Z/0]+[!?]", row[0])


def _is_units(row: list[str], header: Sequence[str]) -> bool:
    """A comment is a row of units only if it has a cell for each column, as NDBC's has."""
    cells = _without_mark(row)
    if any(looks_numeric(cell) and cell != "1" for cell in cells) or (_is_comment(row) and len(cells) != len(header)):
        return False
    if not "".join(cells).strip("-"):
        return True
    return any(cell != "MM" and unit_named(cell.lstrip("#")) is not None for cell in cells)


def _is_units_above(row: list[str], header: Sequence[str]) -> bool:
    cells = [cell for cell in row if cell.strip("-") and plain_name(cell) not in ("unit", "units")]
    return len(row) == len(header) and len(cells) > 1 and all(unit_named(cell) is not None for cell in cells)


def _without_mark(row: list[str]) -> list[str]:
    return row[1:] if row[0] in ("#", "%") and len(row) > 1 and row[1] else row


def _with_units_attached(header: list[str]) -> list[str]:
    """Between blanks, "Hs (m)" is one column."""
    names: list[str] = []
    for cell in header:
        if names and BRACKETS.fullmatch(cell):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names


def _with_brackets_joined(cells: list[str]) -> list[str]:
    """A header's comma may stand in brackets without quotes, as in "Direction (deg, true)"."""
    joined: list[str] = []
    for cell in cells:
        if joined and re.search(r"[a-zA-Z].*[(\[][^)\]]*$", joined[-1][:200]) and re.match(r"[^(\[]*[)\]]", cell):
            joined[-1] += f", {cell}"
        else:
            joined.append(cell)
    return joined
