"""Quality flags, as CF, Copernicus, CDIP and QARTOD have them."""

import re
from collections.abc import Sequence

import numpy as np

from wecfarm.io.records.columns import Column
from wecfarm.io.tables.table import plain_name

# Not checked, good, probably good, changed, nominal and interpolated. 3 is doubtful, 4 bad and 9 missing.
GOOD_FLAGS = (0, 1, 2, 5, 7, 8)
BAD_FLAG = 4
_BAD = re.compile(r"bad|fail|suspect|question|doubt|missing|invalid|erroneous|reject|poor")
_GOOD = re.compile(r"good|pass|^(ok|valid|true|yes|y|g|p)$|not.?(evaluated|checked)|no.?qc|unchecked")
_FLAG = r"(qc|qf|qa|quality|status)?(flags?|qc|qf|quality|code|agg|control|qartod|status|valid)"
_OF_ROW = re.compile(r"(data|wave)?(qc|qf|quality|(qc|qa|quality)?flags?|qccode|qualitycode)(primary)?|timeqc")


def is_flag(label: str) -> bool:
    return re.search(rf"^(qc|qf|flag|quality)|{_FLAG}$", plain_name(label)) is not None


def flag_of_word(word: str) -> float:
    """For tables that write their flags as words."""
    return 1 if _GOOD.search(word.lower()) and not _BAD.search(word.lower()) else BAD_FLAG


def flags_of(column: Column, columns: Sequence[Column]) -> list[Column]:
    """The flags that belong to this column, and those of its whole row."""
    name = re.escape(plain_name(column.label))
    ancillary = str(column.attributes.get("ancillary_variables", "")).replace(",", " ").split()
    flags = [
        other
        for other in columns
        if re.fullmatch(rf"{name}{_FLAG}|{_FLAG}{name}", plain_name(other.label))
        or (other.label in ancillary and ("flag_meanings" in other.attributes or is_flag(other.label)))
    ]
    # CDIP's secondary flag and QARTOD's list of tests give reasons, and no verdict.
    flags = [flag for flag in flags if not re.search("secondary|tests", flag.label.lower())]
    of_row = [other for other in columns if _OF_ROW.fullmatch(plain_name(other.label))]
    if len({plain_name(other.label) for other in of_row}) < len(of_row):  # A "QC" follows each column.
        after = [other.label for other in columns].index(column.label) + 1
        of_row = [other for other in columns[after : after + 1] if other in of_row]
    return flags + [other for other in of_row if other not in flags]


def bad_by(flag: Column, good_flags: Sequence[int] | None) -> tuple[np.ndarray, str | None]:
    """Which values the flag rejects; and a warning, if the meaning of its codes is ambiguous."""
    values = flag.read()
    flagged = np.isfinite(values)
    if good_flags is not None:
        return flagged & ~np.isin(values, good_flags), None
    meanings = str(flag.attributes.get("flag_meanings", "")).lower().split()
    codes = np.ravel(flag.attributes.get("flag_values", []))
    if codes.dtype.kind in "SU":
        codes = np.array(re.findall(r"-?\d+", str(codes[0])), dtype=int)
    if meanings and len(meanings) == len(codes):
        return np.isin(values, [code for code, meaning in zip(codes, meanings) if _BAD.search(meaning)]), None
    warning = None
    if (values == 0).any() and np.isin(values, GOOD_FLAGS[1:]).any():
        warning = (
            f"{flag.label!r} does not say what its flags mean. Rows with {', '.join(map(str, GOOD_FLAGS))} are kept; "
            "if only 0 is good, set waves.good_flags=0."
        )
    return flagged & ~np.isin(values, GOOD_FLAGS), warning
