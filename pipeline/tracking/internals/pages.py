"""The addresses of MLflow's pages, and the saved views that arrange them."""

import json
from typing import Any, NamedTuple
from urllib.parse import quote

from pipeline.tracking.records.record import ORDER_TAG, PROBLEM_TAG, RUN_TAG, clip, problem_tag

#: Without these, MLflow opens an experiment as a language-model application.
KIND = {"mlflow.experimentKind": "custom_model_development"}
_MODE = "workflowType=machine_learning"

_COUNTS = "rank", "runs", "infeasible", "failed", "missing", "feasible"  # in narrow columns


class Pages(NamedTuple):
    """The pages of a study's two experiments, relative to MLflow's own address.

    Attributes:
        cells, singles: The experiments' ids.
        has_tabs: MLflow 3 keeps a query only on an experiment's tab of runs, which MLflow 2 lacks.
    """

    cells: str
    singles: str
    has_tabs: bool = True

    @property
    def cell_table(self) -> str:
        return self._runs(self.cells, "viewStateShareKey=results")

    @property
    def run_table(self) -> str:
        return self._runs(self.singles, "viewStateShareKey=results")

    @property
    def run_curves(self) -> str:
        return self._runs(self.singles, "viewStateShareKey=convergence&compareRunsMode=CHART")

    def problem(self, label: str, dim: int) -> str:
        """The overlay of the median curves on a problem."""
        view = problem_tag(label, dim)
        return self._runs(self.cells, f"viewStateShareKey={view}&compareRunsMode=CHART")

    def search(self, pattern: str) -> str:
        """The single runs whose tag is like this pattern, which holds none of a user's text."""
        search = quote(f"tags.`{RUN_TAG}` LIKE '{pattern}'", safe="")
        return self._runs(self.singles, f"searchFilter={search}")

    def run(self, run_id: str, artifact: str = "") -> str:
        page = f"#/experiments/{self.singles}/runs/{run_id}"
        if artifact and self.has_tabs:
            page += f"/artifacts/{artifact}"
        return f"{page}?{_MODE}"

    def _runs(self, experiment: str, query: str) -> str:
        if self.has_tabs:
            return f"#/experiments/{experiment}/runs?{query}&{_MODE}"
        return f"#/experiments/{experiment}?{query}"


def single_run_views() -> dict[str, str]:
    """The tags that the experiment of single runs needs for the pages above."""
    table = _columns("feasible best error violation evaluations", "seed algorithm problem dim")
    curves = _charts("By evaluations", "error", "best") | {"runsHiddenMode": "FIRST_20_RUNS"}
    return _view("results", "Results", table) | _view("convergence", "Convergence", curves)


def cell_views(problems: list[dict]) -> dict[str, str]:
    """The same for the experiment of cells."""
    table = _columns(
        "rank runs infeasible failed mean std missing", "measure algorithm problem dim"
    )
    table |= {"orderByKey": f"tags.`{ORDER_TAG}`", "orderByAsc": True}
    views = _view("results", "Results", table)
    for problem in problems:
        label, dim = str(problem["label"]), problem["dim"]
        title, tag = f"{clip(label, 100)} D{dim}", problem_tag(label, dim)
        state = _charts(f"{title}, by evaluations", "median_error", "median_best")
        state |= {"orderByKey": "metrics.`rank`", "orderByAsc": True}
        views |= _view(tag, title, state | {"searchFilter": f"tags.`{PROBLEM_TAG}` = '{tag}'"})
    return views


def _view(key: str, name: str, state: dict[str, Any]) -> dict[str, str]:
    view = {"name": name, "createdAt": 0, "state": json.dumps(state)}
    return {f"mlflow.sharedViewState.{key}": json.dumps(view)}


def _columns(metrics: str, params: str) -> dict[str, Any]:
    name, numbers = "attributes.`Run Name`", [f"metrics.`{each}`" for each in metrics.split()]
    columns = numbers + [f"params.`{each}`" for each in params.split()]
    widths = {f"metrics.`{each}`": 95 if each in _COUNTS else 180 for each in metrics.split()}
    return {
        "selectedColumns": columns,
        "columnOrder": [name, *columns, "runDateAndNestInfo", "duration"],
        # At the default width a name loses its seed, and a number its exponent.
        "columnWidths": {name: 330} | widths,
    }


def _charts(title: str, logarithmic: str, linear: str) -> dict[str, Any]:
    chart = {"metricSectionId": "curves", "type": "LINE", "isGenerated": True, "range": {}}
    chart |= {"xAxisKey": "step", "xAxisScaleType": "linear", "lineSmoothness": 0}
    return {
        "runsHiddenMode": "SHOW_ALL",
        "isAccordionReordered": True,
        "compareRunSections": [
            {"uuid": "curves", "name": title, "display": True, "columns": 1, "cardHeight": 480},
            {"uuid": "others", "name": "Model metrics", "display": False},
        ],
        "compareRunCharts": [
            chart | {"uuid": name, "metricKey": name, "scaleType": scale}
            for name, scale in ((logarithmic, "log"), (linear, "linear"))
        ],
    }
