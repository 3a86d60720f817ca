"""Care of an MLflow store in a SQLite file: it is created whole or not at all, and it may be moved."""

import shutil
import sqlite3
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

from wecfarm.files import PARTIAL, replacing
from wecfarm.runner.tracking import sqlite_uri

ARTIFACTS = "mlflow-artifacts"
# The revisions of MLflow's schema on which the tests have compared `insert_batch` with MLflow's client.
KNOWN_REVISIONS = {"f4a9b2c7d1e6"}  # MLflow 3.18
_MOVED_COLUMNS = {
    "experiments": {"experiment_id", "artifact_location"},
    "runs": {"experiment_id", "run_uuid", "artifact_uri"},
}
Point = tuple[str, float, int]  # a metric's name, value and step


@dataclass(frozen=True)
class Entry:
    """What is to be logged to a run, and whether that `finishes` it."""

    run: Any
    parameters: dict[str, str]
    points: list[Point]
    finishes: bool


def artifact_folder(database: Path) -> Path:
    return database.parent / ARTIFACTS


def make_ready(database: Path) -> None:
    """Call this while holding the store's lock."""
    if database.exists() and is_half_made(database):
        database.replace(database.with_name(f"{database.name}.broken"))
    if database.exists():
        follow_move(database)
    else:
        _create(database)


def _create(database: Path) -> None:
    """MLflow builds its tables in dozens of steps, and cannot resume from the middle of one."""
    for leftover in database.parent.iterdir():
        if leftover.name.startswith(f".{database.name}.") and PARTIAL in leftover.name:
            leftover.unlink()
    with replacing(database) as scratch:
        _build_tables(sqlite_uri(scratch), artifact_folder(database))


def _build_tables(uri: str, artifacts: Path) -> None:
    """MLflow's internal store can close its file, and place the artifacts of the experiment "Default".

    The public client does neither, but builds the same tables.
    """
    from mlflow import MlflowClient

    try:
        from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

        SqlAlchemyStore(uri, artifacts.as_uri()).engine.dispose()
    except (ImportError, AttributeError, TypeError):
        MlflowClient(uri).search_experiments()


def is_half_made(database: Path) -> bool:
    """MLflow's last step adds its default experiment. A store that has any experiment or run is never set aside."""
    with closing(sqlite3.connect(database, timeout=60)) as connection:
        tables = _tables(connection)
        if "experiments" not in tables:
            return not tables
        filled = [name for name in tables if connection.execute(f"select 1 from {_quoted(name)} limit 1").fetchone()]
    # One of MLflow's steps adds a default workspace.
    return set(filled) <= {"alembic_version", "workspaces"}


def follow_move(database: Path) -> None:
    """MLflow keeps the absolute path of the artifacts. Those that the move left behind are copied.

    A store with other columns is left as it is, and keeps its artifacts at the old place.
    """
    here = artifact_folder(database)
    with closing(sqlite3.connect(database, timeout=60)) as connection, connection:
        if not all(names <= _columns(connection, table) for table, names in _MOVED_COLUMNS.items()):
            return
        elsewhere = connection.execute(
            "select experiment_id, artifact_location from experiments where artifact_location like ? "
            "and artifact_location != ?",
            (f"file:///%{ARTIFACTS}", here.as_uri()),
        )
        for experiment, old in elsewhere.fetchall():
            runs = connection.execute("select run_uuid, artifact_uri from runs where experiment_id = ?", (experiment,))
            for run, uri in runs.fetchall():
                if not run.isalnum() or uri != f"{old}/{run}/artifacts":
                    continue
                left_behind = Path(url2pathname(urlparse(old).path)) / run
                if left_behind.is_dir() and not (here / run).exists():
                    shutil.copytree(left_behind, here / run, symlinks=True)
                moved = (here / run / "artifacts").as_uri()
                connection.execute("update runs set artifact_uri = ? where run_uuid = ?", (moved, run))
            connection.execute(
                "update experiments set artifact_location = ? where experiment_id = ?", (here.as_uri(), experiment)
            )


def has_known_schema(database: Path) -> bool:
    with closing(sqlite3.connect(database, timeout=60)) as connection:
        if "version_num" not in _columns(connection, "alembic_version"):
            return False
        revisions = [revision for (revision,) in connection.execute("select version_num from alembic_version")]
    return len(revisions) == 1 and revisions[0] in KNOWN_REVISIONS


def insert_batch(database: Path, entries: list[Entry]) -> None:
    """MLflow's `log_batch` and `set_terminated` in one transaction, without an object for each of 50,000 rows.

    Only for a store that `has_known_schema`, finite values, and runs that only wecfarm writes to.
    """
    columns = "(key, value, step, timestamp, is_nan, run_uuid) values (?, ?, ?, ?, 0, ?)"
    keep_latest = (
        f"insert into latest_metrics {columns} on conflict (key, run_uuid) do update "
        "set value = excluded.value, step = excluded.step, timestamp = excluded.timestamp, is_nan = 0 "
        "where (excluded.step, excluded.timestamp, excluded.value) > (step, timestamp, value)"
    )
    with closing(sqlite3.connect(database, timeout=60)) as connection, connection:
        connection.execute("pragma cache_size = -64000")  # KiB. The rows of one run lie all over the indexes.
        for entry in entries:
            run = entry.run
            rows = [(*point, run.start_time, run.run_id) for point in entry.points]
            connection.executemany(f"replace into metrics {columns}", rows)
            connection.executemany(keep_latest, rows)
            connection.executemany(
                "replace into params (key, value, run_uuid) values (?, ?, ?)",
                [(*pair, run.run_id) for pair in entry.parameters.items()],
            )
            if entry.finishes:
                connection.execute(
                    "update runs set status = 'FINISHED', end_time = ? where run_uuid = ?",
                    (int(1000 * time.time()), run.run_id),
                )


def _tables(connection: sqlite3.Connection) -> set[str]:
    return {name for (name,) in connection.execute("select name from sqlite_master where type = 'table'")}


def _columns(connection: sqlite3.Connection, table: str) -> set[str]:
    return {name for (name,) in connection.execute("select name from pragma_table_info(?)", (table,))}


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
