"""The experiments of an MLflow store: read and made through its client, or in its database."""

import time
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import text

from pipeline.tracking.database import engine
from pipeline.tracking.internals import tables
from pipeline.tracking.internals.pages import Pages
from pipeline.tracking.records.record import milliseconds

if TYPE_CHECKING:
    from mlflow import MlflowClient


class Experiment(NamedTuple):
    """An experiment as MLflow held it when it was read. `created` is in milliseconds."""

    id: str
    name: str
    artifact_location: str
    is_deleted: bool
    created: int
    tags: dict[str, str]


class Connection:
    """Any store, through MLflow's public client."""

    def __init__(self, uri: str) -> None:
        self.uri = uri

    @cached_property
    def client(self) -> "MlflowClient":
        from pipeline.tracking.internals.client import new_client

        return new_client(self.uri)

    def pages(self, cells: Experiment, singles: Experiment) -> Pages:
        """The pages of a study's experiments, in the form that this MLflow has them."""
        if not self.uri.lower().startswith("http"):
            return Pages(cells.id, singles.id)
        from pipeline.tracking.internals.client import major_version

        return Pages(cells.id, singles.id, major_version(self.uri) > 2)

    def tagged(self, key: str, pattern: str) -> list[Experiment]:
        """The experiments, deleted or not, with a tag like this pattern of SQL."""
        from mlflow.entities import ViewType

        found = self.client.search_experiments(ViewType.ALL, 1000, f"tags.`{key}` LIKE '{pattern}'")
        return list(map(_from_client, found))

    def named(self, name: str) -> Experiment | None:
        found = self.client.get_experiment_by_name(name)
        return _from_client(found) if found else None

    def tags(self, experiment: str) -> dict[str, str]:
        return self.client.get_experiment(experiment).tags

    def create(self, name: str, files: str | None, tags: dict[str, str]) -> None:
        self.client.create_experiment(name, files, tags)

    def set_tag(self, experiment: str, key: str, value: str) -> None:
        self.client.set_experiment_tag(experiment, key, value)


class DatabaseConnection(Connection):
    """A database whose tables are known. Only rare changes need MLflow's slow import."""

    def __init__(self, uri: str) -> None:
        super().__init__(uri)
        self.engine = engine(uri)

    def tagged(self, key: str, pattern: str) -> list[Experiment]:
        return self._select(tables.TAGGED, key=key, pattern=pattern)

    def named(self, name: str) -> Experiment | None:
        return next(iter(self._select(tables.NAMED, name=name)), None)

    def tags(self, experiment: str) -> dict[str, str]:
        with self.engine.connect() as database:
            rows = database.execute(text(tables.SELECT_EXPERIMENT_TAGS), {"id": int(experiment)})
            return {row.key: row.value for row in rows}

    def create(self, name: str, files: str | None, tags: dict[str, str]) -> None:
        values = {"name": name, "files": files, "now": milliseconds(time.time())}
        with self.engine.begin() as database:
            database.execute(text(tables.INSERT_EXPERIMENT), values)
            number = database.scalar(text(tables.SELECT_EXPERIMENTS + tables.NAMED), values)
            rows = [{"id": number, "key": key, "value": value} for key, value in tags.items()]
            database.execute(text(tables.SET_EXPERIMENT_TAG), rows)

    def set_tag(self, experiment: str, key: str, value: str) -> None:
        with self.engine.begin() as database:
            row = {"id": int(experiment), "key": key, "value": value}
            database.execute(text(tables.SET_EXPERIMENT_TAG), row)

    def _select(self, condition: str, **values: str) -> list[Experiment]:
        with self.engine.connect() as database:
            rows = database.execute(text(tables.SELECT_EXPERIMENTS + condition), values).all()
        return [
            Experiment(str(number), name, files, stage != "active", made or 0, self.tags(number))
            for number, name, files, stage, made in rows
        ]


def _from_client(found: Any) -> Experiment:
    return Experiment(
        found.experiment_id,
        found.name,
        found.artifact_location,
        found.lifecycle_stage != "active",
        found.creation_time or 0,
        found.tags,
    )
