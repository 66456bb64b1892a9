"""How a study is to be run, as opposed to what it consists of."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optcore.errors import ConfigError, unknown
from pipeline.config.cluster import Cluster, read_cluster
from pipeline.config.value_checks import flag, positive_number, refuse_other_keys, text
from pipeline.tracking import check_tracking

_REPORT_KEYS = ("enabled", "control", "alpha", "bias_audit", "pdf", "published", "signs")
_SIGNS = ("none", "control", "all_pairs")


@dataclass(frozen=True)
class StudyOptions:
    name: str
    out: Path
    cluster: Cluster
    tracking: bool
    tracking_uri: str | None
    tracking_detail: str
    time_limit: float | None
    fail_fast: bool
    verify: bool
    dry_run: bool
    write_report: bool
    report: dict[str, Any]


def read_options(values: dict[str, Any]) -> StudyOptions:
    name = text("name", values["name"])
    out = Path("studies", name) if values["out"] is None else Path(text("out", values["out"]))
    tracking = values["tracking"]
    refuse_other_keys("tracking key", tracking, ("enabled", "uri", "detail"))
    detail = tracking.get("detail", "runs")
    check_tracking(tracking.get("uri"), detail)
    limit = values["time_limit"]
    return StudyOptions(
        name=name,
        out=_folder(out),
        cluster=read_cluster(values["cluster"]),
        tracking=flag("tracking.enabled", tracking.get("enabled", True)),
        tracking_uri=tracking.get("uri"),
        tracking_detail=detail,
        time_limit=None if limit is None else positive_number("time_limit", limit, below=1e8),
        fail_fast=flag("fail_fast", values["fail_fast"]),
        verify=flag("verify", values["verify"]),
        dry_run=flag("dry_run", values["dry_run"]),
        write_report=flag("report.enabled", values["report"]["enabled"]),
        report=_report(values["report"]),
    )


def _folder(out: Path) -> Path:
    try:
        folder = out.expanduser().resolve()
        existing = next(path for path in (folder, *folder.parents) if path.exists())
    except (OSError, RuntimeError) as error:
        raise ConfigError(f"out={out} cannot be used: {error}") from error
    if not existing.is_dir():
        raise ConfigError(f"out={out} must be a folder, but {existing} is a file")
    return folder


def _report(report: dict[str, Any]) -> dict[str, Any]:
    """The options that the statistics stage reads from the study."""
    refuse_other_keys("report key", report, _REPORT_KEYS)
    positive_number("report.alpha", report["alpha"], below=1)
    for key in ("bias_audit", "pdf"):
        flag(f"report.{key}", report[key])
    if report["signs"] not in _SIGNS:
        raise unknown("report.signs", report["signs"], _SIGNS)
    if not isinstance(report["published"], dict | None):
        raise ConfigError(
            f"report.published must be a mapping of printed figures, not {report['published']!r}; "
            "the papers' own sweeps bring theirs"
        )
    return {key: value for key, value in report.items() if key != "enabled"}
