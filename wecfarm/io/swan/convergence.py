"""Whether a stationary SWAN run converged, from its PRINT file."""

import logging
import re
from pathlib import Path

from wecfarm.io.swan.deck import decks_in

log = logging.getLogger(__name__)
_ACCURACY = re.compile(rb"accuracy OK in +(\d+\.?\d*) *% of wet grid points *\( *(\d+\.?\d*) *% required")
_TAIL_BYTES = 2_000_000


def end_of_print(path: Path) -> bytes:
    """The last iterations are at the end, and test output can make the rest very long."""
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        return stream.read()


def check_convergence(folder: Path, names: tuple[str, ...]) -> list[str]:
    """Warn of runs that stopped short, and return lines for the build log."""
    reached = {}
    for name in names:
        path = _print_file(folder, name, alone=len(names) == 1)
        if path is not None and (iterations := _ACCURACY.findall(end_of_print(path))):
            reached[name] = tuple(map(float, iterations[-1]))
    if not reached:
        return ["No PRINT file says whether the runs converged."]
    short = {name: shares for name, shares in reached.items() if shares[0] < shares[1]}
    if short:
        worst = min(short, key=lambda name: short[name])
        log.warning(
            "SWAN did not converge in %d of %d runs: %s. %s is accurate on %g%% of its wet points, where %g%% is "
            "required. Allow more iterations (MXITST of NUMERIC), and run those decks again.",
            *(len(short), len(reached), ", ".join(list(short)[:10]), worst, *short[worst]),
        )
    least = min(share for share, _ in reached.values())
    return [
        f"{len(reached) - len(short)} of the {len(reached)} runs with a PRINT file converged; the least accurate "
        f"reached {least:g}% of its wet points."
    ]


def _print_file(folder: Path, name: str, alone: bool) -> Path | None:
    """`swanrun` renames PRINT after the deck, and each process of a parallel run writes its own."""
    paths = [place / f"{name}.prt" for place in (folder, folder / name)]
    for place in (folder / name, folder) if alone else (folder / name,):
        paths += [*(deck.with_suffix(".prt") for deck in decks_in(place)), place / "PRINT"]
    paths += [path.with_name(f"{path.name}-001") for path in paths]
    return next((path for path in paths if path.is_file()), None)
