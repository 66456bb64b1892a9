"""How a study is to be run, as opposed to what it consists of."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from optcore.errors import ConfigError
from optcore.settings import as_list, checked, setting
from pipeline.config.cluster import LONGEST_WAIT, Cluster, read_cluster
from pipeline.config.compose import Config
from pipeline.config.overrides import TUNES
from pipeline.config.shard import Shard, read_shard
from pipeline.config.value_checks import read_section, text
from pipeline.tracking import check_tracking
from stats.errors import InputError
from stats.printed_figures import read_printed

_NOT_AS_GIVEN = ("enabled", "rivals", "behaviour")


@dataclass(frozen=True)
class _TrackingKeys:
    """The ``tracking`` keys. `check_tracking` judges the last two."""

    enabled: bool = True
    uri: Any = None
    detail: Any = "runs"


@dataclass(frozen=True)
class _ReportKeys:
    """The ``report`` keys, which conf/config.yaml explains."""

    enabled: bool = True
    control: Any = None
    alpha: float = setting(0.05, above=0, below=1)
    signs: Literal["none", "control", "all_pairs"] | None = None
    bias_audit: bool = False
    figures: Literal["all", "summary", "none"] = "all"
    pdf: bool = False
    behaviour: Any = False
    rivals: Any = None
    published: Any = None


@dataclass(frozen=True)
class TuningKeys:
    """The ``tuning`` keys, which conf/config.yaml explains."""

    enabled: bool = False
    runs: int = setting(1000, low=10, high=100_000)
    seed: int = setting(1, low=0)
    holdout: float | None = setting(None, low=0, below=1)


@dataclass(frozen=True)
class StudyOptions:
    """The checked keys that say where and how a study runs. `report` goes to the statistics.

    A `shard` neither reports nor tracks: both are left to the merged study.
    """

    name: str
    out: Path
    shard: Shard | None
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
    tuning: TuningKeys | None = None


def read_options(config: Config) -> StudyOptions:
    values = config.values
    name = text("name", values["name"])
    out = Path("studies", name) if values["out"] is None else Path(text("out", values["out"]))
    shard = read_shard(values["shard"])
    out_is_given = values["out"] is not None and ("out" in config.given or not config.sweep_file)
    if shard and not out_is_given:
        out = shard.folder_beside(_folder(out))
    tracking = read_section("tracking", _TrackingKeys, values["tracking"])
    check_tracking(tracking.uri, tracking.detail)
    report = read_section("report", _ReportKeys, values["report"])
    _check_published(report.published)
    if not isinstance(report.behaviour, bool | dict | None):
        raise ConfigError(
            f"report.behaviour must be true, false or a mapping of keys, not {report.behaviour!r}"
        )
    behaviour = {} if report.behaviour is True else report.behaviour
    tuning = read_section("tuning", TuningKeys, values["tuning"])
    if tuning.enabled and shard:
        raise ConfigError("a tuning has no shards, since each step depends on the results so far")
    of_tuning = [key for key in config.given if key.startswith("tuning.")]
    if of_tuning and not tuning.enabled and TUNES not in of_tuning:
        raise ConfigError(
            f"{of_tuning[0]} has no effect on this study; it is a key of optrial tune"
        )
    rivals = [text("report.rivals", name) for name in as_list(report.rivals)]
    limit = checked("time_limit", values["time_limit"], float | None, above=0, below=LONGEST_WAIT)
    return StudyOptions(
        name=name,
        out=_folder(out),
        shard=shard,
        cluster=read_cluster(values["cluster"]),
        tracking=tracking.enabled and not shard,
        tracking_uri=tracking.uri,
        tracking_detail=tracking.detail,
        time_limit=limit,
        fail_fast=checked("fail_fast", values["fail_fast"], bool),
        verify=checked("verify", values["verify"], bool),
        dry_run=checked("dry_run", values["dry_run"], bool),
        write_report=report.enabled and not shard,
        tuning=tuning if tuning.enabled else None,
        report={key: value for key, value in values["report"].items() if key not in _NOT_AS_GIVEN}
        | ({"rivals": rivals} if rivals else {})
        | ({"behaviour": behaviour} if isinstance(behaviour, dict) else {}),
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


def _check_published(published: Any) -> None:
    """Refuse printed figures now that the report would refuse after the runs."""
    if not isinstance(published, dict | None):
        raise ConfigError(
            f"report.published must be a mapping of printed figures, not {published!r}; "
            "the papers' own sweeps bring theirs"
        )
    if published:
        try:
            read_printed(published)
        except InputError as error:
            raise ConfigError(str(error)) from error
