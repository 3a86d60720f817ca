"""Reading a results folder. Nothing outside the folder is needed, so it can be moved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import yaml

from wecfarm.config.compose import restore_config
from wecfarm.errors import InputError
from wecfarm.files import check_shape, existing_file, read_json, reading
from wecfarm.runner.chunk_store import CURVE, ChunkStore
from wecfarm.runner.plan import Combination
from wecfarm.settings.running import RunConfig

FORMAT = 1
MANIFEST = "manifest.json"


class Results:
    """A finished sweep or screen, from `sweep`, `screen` or `load_results`.

    Attributes:
        folder: Its results folder.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __repr__(self) -> str:
        return f"Results({str(self.folder)!r})"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json."""
        return read_summary(self.folder)

    @cached_property
    def executions(self) -> pd.DataFrame:
        """executions.parquet: a row for each execution."""
        path = existing_file(self.folder / "executions.parquet")
        with reading(path, "Parquet"), path.open("rb") as stream:
            # An Arrow thread that still holds the stream when Python ends aborts the program.
            return pq.ParquetFile(stream, pre_buffer=False).read(use_threads=False).to_pandas()

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """ranking.csv: a row for each parameter combination."""
        return read_csv(self.folder / "ranking.csv")

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """A screen's candidates.csv: a row for each park, the cheapest first."""
        return read_csv(self.folder / "candidates.csv", missing=[""])

    @cached_property
    def tiles(self) -> pd.DataFrame:
        """A screen's tiles.csv: a row for each tile, with its best LCOE or the reason why nothing fits."""
        return read_csv(self.folder / "tiles.csv", missing=[""])

    def curves(
        self,
        scenario: str,
        mutation_rate: float | None = None,
        selection_rate: float | None = None,
        quantity: str = "lcoe",
    ) -> np.ndarray:
        """How the executions of one parameter combination went; shape (executions, generations).

        Args:
            scenario, mutation_rate, selection_rate: A row of `ranking`. Leave out the rates if it has none.
            quantity: "lcoe" in EUR/MWh or "aep_mwh" of the best layout so far, or a front's "hypervolume".
        """
        combination = Combination(
            scenario, *(rate if rate is None else float(rate) for rate in (mutation_rate, selection_rate))
        )
        if combination not in self._combinations:
            raise InputError(f"{self.folder}: holds no executions of {combination}. `ranking` lists those it has.")
        found = curves_of(self._read(combination))
        if quantity not in found:
            raise InputError(f"quantity={quantity}: no such curve. This sweep has: {', '.join(found) or 'none'}.")
        return found[quantity]

    @cached_property
    def _combinations(self) -> list[Combination]:
        """A combination for each row of the ranking."""
        names = [field.name for field in fields(Combination) if field.name in self.ranking]
        return [Combination(**row) for row in self.ranking[names].to_dict("records")]

    def _read(self, combination: Combination) -> pa.Table:
        return self._chunks.read([combination], self.summary["executions"], curves=True)

    @cached_property
    def _chunks(self) -> ChunkStore:
        return complete_chunks(self.folder, self._combinations, self.summary["executions"])


def each_combination(results: Results) -> Iterator[tuple[Combination, dict[str, Any], Callable[[], pa.Table]]]:
    """Each combination, its row of the ranking, and a way to read its executions with their curves."""
    for combination, row in zip(results._combinations, results.ranking.to_dict("records")):
        yield (
            combination,
            {name: value for name, value in row.items() if name not in vars(combination)},
            partial(results._read, combination),
        )


def curves_of(table: pa.Table) -> dict[str, np.ndarray]:
    """An execution that ended early stays level."""
    curves = {}
    for name in table.column_names:
        if name.endswith(CURVE):
            column = table[name].combine_chunks()
            lengths = column.value_lengths().to_numpy()[:, None]
            values = column.flatten().to_numpy(zero_copy_only=False, writable=True)
            if lengths.min() < lengths.max():
                values = values[lengths.cumsum()[:, None] - lengths + np.minimum(np.arange(lengths.max()), lengths - 1)]
            curves[name.removesuffix(CURVE)] = values.reshape(len(lengths), -1)
    return curves


def load_results(folder: str | Path) -> Results:
    """Open `folder`, the results folder of a finished sweep or screen of this release or an earlier one."""
    folder = Path(folder).expanduser().absolute()
    read_manifest(folder)
    if not (folder / "summary.json").exists():
        raise InputError(f"{folder}: the sweep did not finish. Run its command again with output_dir={folder}.")
    return Results(folder)


def is_screen(folder: Path) -> bool:
    config = read_manifest(folder).get("config")
    return isinstance(config, dict) and "screen" in config


def read_manifest(folder: Path) -> dict[str, Any]:
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: is not a results folder: it has no {MANIFEST}. Name the output_dir of a sweep.")
    manifest = read_json(folder / MANIFEST)
    with reading(folder / MANIFEST, "a manifest of results", unpacking=True):
        version = max(int(manifest["wecfarm_results_format"]), _summary_format(folder))
    if version > FORMAT:
        raise InputError(
            f"{folder}: has results format {version}, newer than this wecfarm's {FORMAT}. Upgrade wecfarm."
        )
    job = {"job": {"multirun": str, "name": str, "label": str}} if "job" in manifest else {}
    check_shape(folder / MANIFEST, manifest, {"id": str, "inputs": dict} | job)
    return manifest


def _summary_format(folder: Path) -> int:
    """The summary repeats the format, for programs that read nothing else."""
    try:
        return int(read_json(folder / "summary.json")["wecfarm_results_format"])
    except (ValueError, TypeError, LookupError, OverflowError):
        return 0


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    shape = {"executions": int, "site": {"title": str, "synthetic": bool}, "scenarios": dict}
    return check_shape(path, read_json(path), shape, "Run `wecfarm report` on its folder, which writes it again.")


def stored_summary(folder: Path) -> dict[str, Any]:
    """Empty if there is none, or none that can be read."""
    try:
        return read_summary(folder)
    except InputError:
        return {}


def read_config(folder: Path) -> RunConfig:
    path = existing_file(folder / "config.yaml")
    with reading(path, "a config", unpacking=True):
        return restore_config(yaml.safe_load(path.read_bytes()))


def read_csv(path: Path, missing: Sequence[str] = ()) -> pd.DataFrame:
    with reading(existing_file(path), "CSV"):
        return pd.read_csv(
            path, float_precision="round_trip", dtype={"scenario": str}, keep_default_na=False, na_values=missing
        )


def complete_chunks(folder: Path, combinations: list[Combination], executions: int) -> ChunkStore:
    """The folder's chunks, if every execution is there."""
    chunks = ChunkStore(folder)
    missing = sum(len(set(range(executions)) - chunks.done(combination)) for combination in combinations)
    if missing:
        raise InputError(
            f"{folder}: {missing} executions are missing or damaged. "
            f"Run the sweep's command again with output_dir={folder}: it computes only those."
        )
    return chunks
