"""The addresses of MLflow's pages, and the saved views that arrange them."""

import json
from typing import Any
from urllib.parse import quote

from pipeline.tracking.records.record import ORDER_TAG, PROBLEM_TAG, RUN_TAG, clip, problem_tag

#: Without this tag, MLflow opens an experiment as a language-model application.
KIND = {"mlflow.experimentKind": "custom_model_development"}


def table_page(experiment: str) -> str:
    """An experiment's table. Like all pages here, it is relative to MLflow's own address."""
    return f"#/experiments/{experiment}?viewStateShareKey=results"


def curves_page(singles: str) -> str:
    return f"#/experiments/{singles}?viewStateShareKey=convergence&compareRunsMode=CHART"


def problem_page(cells: str, label: str, dim: int) -> str:
    """The overlay of the median curves on a problem."""
    return (
        f"#/experiments/{cells}?viewStateShareKey={problem_tag(label, dim)}&compareRunsMode=CHART"
    )


def search_page(singles: str, pattern: str) -> str:
    """The single runs whose tag is like this pattern, which holds none of a user's text."""
    search = quote(f"tags.`{RUN_TAG}` LIKE '{pattern}'", safe="")
    return f"#/experiments/{singles}?searchFilter={search}"


def run_page(experiment: str, run: str, artifact: str = "") -> str:
    page = f"#/experiments/{experiment}/runs/{run}"
    if artifact:
        page += f"/artifacts/{artifact}"
    return f"{page}?workflowType=machine_learning"


def single_run_views() -> dict[str, str]:
    """The tags that the experiment of single runs needs for the pages above."""
    table = _columns("best error feasible violation evaluations", "seed algorithm problem dim")
    curves = _charts("By evaluations", "error", "best") | {"runsHiddenMode": "FIRST_20_RUNS"}
    return _view("results", "Results", table) | _view("convergence", "Convergence", curves)


def cell_views(problems: list[dict]) -> dict[str, str]:
    """The same for the experiment of cells."""
    table = _columns(
        "rank mean std runs infeasible failed missing", "measure algorithm problem dim"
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
    return {
        "selectedColumns": columns,
        "columnOrder": [name, *columns, "runDateAndNestInfo", "duration"],
        # At the default width a name loses its seed, and a number its exponent.
        "columnWidths": {name: 330} | dict.fromkeys(numbers, 180),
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
