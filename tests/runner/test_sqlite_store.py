"""What wecfarm writes straight into MLflow's SQLite file, against what MLflow's public client writes."""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.programs import free_port
from wecfarm.runner import sqlite_store
from wecfarm.runner.mlflow_view import view_address
from wecfarm.runner.tracking import sqlite_uri
from wecfarm.settings.running import Tracking


def query(database, statement):
    with closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(statement).fetchall()


def contents(database):
    """Every row of every table. Of the time at which a run ended, only whether it is there."""
    query(database, "update runs set end_time = end_time >= start_time")
    tables = query(database, "select name from sqlite_master where type = 'table'")
    return {name: sorted(query(database, f'select * from "{name}"'), key=repr) for (name,) in tables}


def opened(database):
    from wecfarm.runner.mlflow_store import Store

    store = Store(Tracking(uri=sqlite_uri(database)))
    store.open()
    store.begin("sweep", "revision", {})
    return store, [store.run(name, name, "scenario") for name in ("finished", "open")]


def log_to(database):
    """Returns whether the rows were held back for a bulk insert."""
    store, (finished, still_open) = opened(database)
    curve = [("execution/000", 1000 / (step + 3), step) for step in range(1000)]
    unordered = [("lcoe", 5.0, 7), ("lcoe", 9.0, 2), ("tie", 2.0, 0), ("tie", 1.0, 0), ("zero", 0, 0)]
    parameters = {"site": 'Año\'s "bay"', "rates": [0.1, 0.2], "empty": "", "long": "x" * 7000}
    store.log(still_open, parameters, unordered)
    held_back = not query(database, "select * from metrics")
    store.flush()
    store.log(still_open, parameters, unordered)  # again, as after a break
    store.log(still_open, {}, [("lcoe", 4.0, 3), ("tie", 0.5, 1), ("undefined", 1.0, 0)])
    store.flush()
    store.log(still_open, {}, [("undefined", float("nan"), 1), ("endless", float("inf"), 0)])
    store.log(finished, {"seed": 1}, curve, finish=True)
    store.flush()
    return held_back


@pytest.fixture(scope="module")
def empty_runs(tmp_path_factory):
    database = tmp_path_factory.mktemp("store") / "mlflow.db"
    opened(database)
    return database


@pytest.mark.slow
def test_the_bulk_insert_writes_what_the_client_writes_on_an_unknown_schema(empty_runs, tmp_path, monkeypatch):
    bulk = shutil.copy(empty_runs, tmp_path / "bulk.db")
    client = shutil.copy(empty_runs, tmp_path / "client.db")
    assert log_to(bulk), "Add this MLflow's revision to KNOWN_REVISIONS, and keep it there if this test then passes."
    monkeypatch.setattr(sqlite_store, "KNOWN_REVISIONS", {"another"})
    assert not log_to(client)
    expected = contents(client)
    assert len(expected["metrics"]) == 1010 and len(expected["params"]) == 5
    assert contents(bulk) == expected


@pytest.mark.slow
def test_without_mlflows_internal_store_the_client_builds_the_same_tables(empty_runs, tmp_path, monkeypatch):
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    build = SqlAlchemyStore.__init__

    def only_for_mlflow(*arguments, **options):
        if sys._getframe(1).f_globals["__name__"].startswith("wecfarm"):
            raise TypeError("takes other arguments")
        build(*arguments, **options)

    monkeypatch.setattr(SqlAlchemyStore, "__init__", only_for_mlflow)
    opened(tmp_path / "mlflow.db")
    tables = "select name from sqlite_master order by name"
    assert query("mlflow.db", tables) == query(empty_runs, tables)
    assert query("mlflow.db", "select count(*) from runs") == [(2,)]


def test_a_moved_store_with_other_columns_is_left_as_it_is(tmp_path):
    database = tmp_path / "mlflow.db"
    query(database, "create table experiments (experiment_id, artifact_location)")
    query(database, "create table runs (experiment_id, run_id, artifact_uri)")
    query(database, "insert into experiments values (1, 'file:///before/mlflow-artifacts')")
    before = Path(database).read_bytes()
    sqlite_store.follow_move(database)
    assert database.read_bytes() == before and not sqlite_store.has_known_schema(database)


def test_a_view_that_cannot_be_saved_gives_the_first_page():
    port = free_port()
    assert view_address("127.0.0.1", port, "wecfarm") == f"http://127.0.0.1:{port}"
