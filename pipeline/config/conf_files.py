"""Where configuration files are: in optrial's own ``conf`` folder, and in the user's."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from optcore.algorithms import algorithm_ids
from optcore.errors import ConfigError, unknown
from optcore.suites import SUITES
from optcore.wording import one_line
from optcore.yaml_text import yaml_text

# By position, never by import: the user's folder may hold a package that is also called conf.
BUILT_IN = Path(__file__).resolve().parents[2] / "conf"

SWEEP_SUFFIXES = (".yaml", ".yml")
COUNTS = ("budget", "seeds", "dims", "population", "iterations")  # where 10.000 may mean 10000
_MAX_FILE_BYTES = 2**20


@cache
def known_keys() -> tuple[str, ...]:
    """The top-level keys of a study."""
    keys = OmegaConf.load(BUILT_IN / "config.yaml")
    return (*(str(key) for key in keys if key != "defaults"), "cluster", "tracking")


def built_in_ids(group: str) -> list[str]:
    """Return the names in a group that have no file, because optcore knows them."""
    if group == "algorithm":
        return [id for id in algorithm_ids() if ":" not in id]
    return list(SUITES) if group == "suite" else []


@contextmanager
def search_folders(user_conf: Path) -> Iterator[list[Path]]:
    """Give the folders in which Hydra looks, in order.

    Each built-in algorithm gets a file, so that a user's own can say ``defaults: [jade, _self_]``.
    """
    if not user_conf.is_dir() or user_conf == BUILT_IN:
        yield [BUILT_IN]
        return
    with tempfile.TemporaryDirectory(prefix="optrial-conf-") as folder:
        Path(folder, "algorithm").mkdir()
        for id in built_in_ids("algorithm"):
            Path(folder, "algorithm", f"{id}.yaml").write_text(f"id: {id}")
        yield [BUILT_IN, Path(folder), user_conf]


def group_options(group: str, user_conf: Path) -> dict[str, Path]:
    """The files of a Hydra group by name. As in Hydra, a built-in name keeps its meaning."""
    files = {**_files(user_conf / group, (".yaml",)), **_files(BUILT_IN / group, (".yaml",))}
    for id in built_in_ids(group):
        files.pop(id, None)
    return files


def ignored_files(user_conf: Path) -> list[Path]:
    """The user's group files that have no effect, because a built-in option has their name."""
    return [
        path
        for group in ("algorithm", "suite", "cluster", "tracking")
        for name, path in _files(user_conf / group, (".yaml",)).items()
        if path.is_file() and not _is_in_effect(path, group_options(group, user_conf).get(name))
    ]


def _is_in_effect(path: Path, used: Path | None) -> bool:
    """Whether the file is the one that is used, or a copy of it."""
    return used is not None and _lines(path) == _lines(used)


def _lines(path: Path) -> list[bytes]:
    return [line for line in path.read_bytes().splitlines() if line and not line.startswith(b"#")]


def sweeps(user_conf: Path) -> dict[str, Path]:
    """Every sweep by name; the user's own takes the place of a built-in one."""
    return {
        **_files(BUILT_IN / "sweep", SWEEP_SUFFIXES),
        **_files(user_conf / "sweep", SWEEP_SUFFIXES),
    }


def find_sweep(name: str, user_conf: Path) -> Path:
    """The file for ``+sweep=name``: a named sweep, or a path with or without its suffix."""
    named = sweeps(user_conf)
    if name in named:
        return named[name]
    for folder in (Path(), user_conf / "sweep"):
        for suffix in ("", *SWEEP_SUFFIXES):
            path = folder / Path(name + suffix).expanduser()
            with suppress(OSError, ConfigError):  # a name too long for a file
                if path.is_file():
                    return path.absolute()
    nearby = [path.name for path in _files(Path(), SWEEP_SUFFIXES).values()]
    raise unknown("sweep", name, [*named, *nearby])


def read_sweep(path: Path) -> DictConfig:
    """Return the content of a sweep file, before any composition."""
    try:
        if path.stat().st_size > _MAX_FILE_BYTES:
            raise ConfigError(f"{path} is larger than the 1 MB that a sweep file may be")
        sweep = OmegaConf.create(_text(path))
    except OSError as error:
        raise ConfigError(f"cannot read {path}: {error.strerror}") from error
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise ConfigError(f"{path}{line}: not valid YAML: {error.problem}") from error
    except (yaml.YAMLError, OmegaConfBaseException, AssertionError, RecursionError) as error:
        raise ConfigError(f"{path} is not a sweep: {one_line(error)}") from error
    if not isinstance(sweep, DictConfig):
        raise ConfigError(f"{path} must hold keys such as algorithms: and problems:, not a list")
    return sweep


def description(path: Path) -> str:
    """A file's opening comment line, if it can be read."""
    with suppress(OSError, ConfigError):
        for line in _text(path).splitlines():
            if "@package" not in line:
                return line.lstrip("# ") if line.startswith("#") else ""
    return ""


def _files(folder: Path, suffixes: tuple[str, ...]) -> dict[str, Path]:
    paths = sorted(folder.absolute().glob("[!.]*"))
    return {path.stem: path for path in paths if path.suffix in suffixes}


def _text(path: Path) -> str:
    try:
        return yaml_text(path, path.read_bytes(), COUNTS)
    except ConfigError as error:
        raise ConfigError(f"{path}: {error}") from error
