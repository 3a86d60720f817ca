"""Writing runs to MLflow so that logging twice, or again after a break, gives each run once."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Metric, Param

from wecfarm.runner.sqlite_store import Entry, Point, artifact_folder, has_known_schema, insert_batch, make_ready
from wecfarm.runner.tracking import sqlite_file
from wecfarm.settings.running import Tracking

BATCH = 900
HELD_ROWS = 100_000
LONGEST_PARAMETER = 6000


class Store:
    """A run is known by its sweep, its revision (a digest of the findings) and its key."""

    def __init__(self, tracking: Tracking) -> None:
        self.tracking = tracking
        self._database = sqlite_file(str(tracking.uri))
        self._inserts_in_bulk = False
        self._held: list[Entry] = []
        self._asked: float | None = None
        self._runs: dict[str, Any] = {}
        self._tags: dict[str, str] = {}

    def silent_s(self) -> float:
        """How long the present request has gone unanswered."""
        asked = self._asked
        return 0.0 if asked is None else time.monotonic() - asked

    def open(self) -> None:
        database, name = self._database, self.tracking.experiment
        if database is not None:
            make_ready(database)
        with self._request():
            self._client = MlflowClient(self.tracking.uri)
            experiment = self._client.get_experiment_by_name(name)
            if experiment is not None and experiment.lifecycle_stage == "deleted":
                self._free_name(experiment)
                experiment = None
            if experiment is None:
                artifacts = artifact_folder(database).as_uri() if database else None
                self._experiment = self._client.create_experiment(
                    name, artifacts, {"mlflow.experimentKind": "custom_model_development"}
                )
            else:
                self._experiment = experiment.experiment_id
        self._inserts_in_bulk = database is not None and has_known_schema(database)

    def _free_name(self, deleted: Any) -> None:
        """A deleted experiment keeps its name, and only a live one can be renamed. Its runs stay in the bin."""
        number = deleted.experiment_id
        self._client.restore_experiment(number)
        self._client.rename_experiment(number, f"{deleted.name} (deleted, {number})")
        self._client.delete_experiment(number)

    def begin(self, sweep: str, revision: str, tags: dict[str, str]) -> None:
        """Find the sweep's runs. Those of an earlier revision, such as one of fewer executions, are deleted."""
        self._tags = tags | {"wecfarm.sweep": sweep, "wecfarm.revision": revision}
        self._runs = {}
        runs, token = [], None
        while True:
            with self._request():
                page = self._client.search_runs(
                    [self._experiment], f"tags.`wecfarm.sweep` = '{sweep}'", max_results=100, page_token=token
                )
            runs += page
            if not (token := page.token):
                break
        for run in runs:
            if run.data.tags["wecfarm.revision"] == revision:
                self._runs[run.data.tags["wecfarm.key"]] = run.info
            else:
                with self._request():
                    self._client.delete_run(run.info.run_id)

    def run(self, key: str, name: str, level: str, parent: Any = None) -> Any:
        """The run with this key, new if need be. Its `status` is FINISHED if it is whole."""
        if key not in self._runs:
            tags = self._tags | {"wecfarm.key": key, "wecfarm.level": level}
            tags |= {"mlflow.parentRunId": parent.run_id} if parent else {}
            with self._request():
                self._runs[key] = self._client.create_run(self._experiment, tags=tags, run_name=name).info
        return self._runs[key]

    def log(self, run: Any, parameters: dict[str, Any], points: Iterable[Point], finish: bool = False) -> None:
        """A SQLite file of a known schema takes many runs at a time: call `flush` after the last."""
        numbers = [(name, float(value), int(step)) for name, value, step in points]
        texts = {name: str(value)[:LONGEST_PARAMETER] for name, value in parameters.items()}
        entry = Entry(run, texts, numbers, finish)
        if not self._inserts_in_bulk or not all(math.isfinite(value) for _, value, _ in numbers):
            self._send(entry)
            return
        self._held.append(entry)
        if sum(len(held.points) + len(held.parameters) for held in self._held) > HELD_ROWS:
            self.flush()

    def flush(self) -> None:
        entries, self._held = self._held, []
        if entries and self._database is not None:
            insert_batch(self._database, entries)

    def _send(self, entry: Entry) -> None:
        # With the run's own start as their time, points that are sent again are recognised as the same.
        metrics = [Metric(name, value, entry.run.start_time, step) for name, value, step in entry.points]
        params = [Param(name, text) for name, text in entry.parameters.items()]
        for start in range(0, max(len(metrics), 1), BATCH):
            with self._request():
                self._client.log_batch(entry.run.run_id, metrics[start : start + BATCH], params if start == 0 else [])
        if entry.finishes:
            self.finish(entry.run)

    def attach(self, run: Any, path: Path, folder: str | None = None) -> None:
        with self._request():
            self._client.log_artifact(run.run_id, str(path), folder)

    def finish(self, run: Any) -> None:
        with self._request():
            self._client.set_terminated(run.run_id)

    @contextmanager
    def _request(self) -> Iterator[None]:
        self._asked = time.monotonic()
        yield
        self._asked = None
