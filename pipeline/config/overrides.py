"""The keys that a study is given: on the command line in Hydra's syntax, or to `run_study`."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from optcore.errors import ConfigError
from optcore.number_text import read_number
from optcore.yaml_text import check_count
from pipeline.config.conf_files import COUNTS
from pipeline.config.hydra_internals import parse_items
from pipeline.credentials import redact

#: Groups of which one option is chosen, as in ``cluster=serial``.
CHOICES = ("sweep", "cluster", "tracking")

# Paths and addresses may hold any character, so they bypass the grammar.
_VERBATIM = ("out", "name", "shard", "tracking.uri", "cluster.address", "report.control")

_SWEEP_FUNCTIONS = ("choice(", "range(", "interval(", "glob(", "sort(", "shuffle(", "tag(")

TUNES = "tuning.enabled"


@dataclass
class Overrides:
    """The options and values that a study is given.

    Attributes:
        choices: The option of each Hydra group that is named.
        values: The value of each dotted key.
        user_conf: The folder of the user's own groups.
        overriding: False if there is no sweep to override, so that the values count as a sweep's.
    """

    choices: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    user_conf: Path = Path("conf")
    overriding: bool = True

    @property
    def names_a_study(self) -> bool:
        return "sweep" in self.choices or "algorithms" in self.values or "problems" in self.values

    def use_conf(self, option: str, folder: object) -> None:
        self.user_conf = Path(str(folder)).expanduser()
        if not self.user_conf.is_dir():
            raise ConfigError(f"{option}: {self.user_conf} is not a folder")

    def set(self, key: str, value: Any) -> None:
        if key == "tracking.uri" and isinstance(value, str):
            # A password is not an interpolation, to be quoted in errors.
            value = re.sub(r"\$\{(?!oc\.env:)", r"\\${", value)
        self.values[key] = value


def parse_overrides(words: Sequence[str], config_dir: str | None = None) -> Overrides:
    """Read the ``key=value`` words of a command line."""
    overrides = Overrides()
    if config_dir is not None:
        overrides.use_conf("--config-dir", config_dir)
    for word in words:
        key, equals, text = word.partition("=")
        key = key.lstrip("+").strip()
        if not equals:
            raise ConfigError(
                f"{redact(word)!r} is not key=value; choose a sweep with +sweep=NAME_OR_FILE, and "
                'quote a value that has spaces, as in "budget=10000 x dim"'
            )
        if key in CHOICES:
            overrides.choices[key] = _unquoted(text)
        elif key in _VERBATIM:
            overrides.set(key, None if text == "null" else _unquoted(text))
        else:
            overrides.set(key, _value(key, text))
    return overrides


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1] if quoted else text


def _value(key: str, text: str) -> Any:
    """Return a value in Hydra's grammar, in which ``a,b`` and ``a,`` are lists here."""
    if key.rpartition(".")[2] in COUNTS:
        check_count(key, text)
    if key == "budget" and "," in text and "{" not in text:  # never a list, so it marks thousands
        amount = read_number(text, ".")
        return int(amount) if amount and amount.is_integer() else text
    if key in ("algorithms", "problems") and _names_a_file(text):
        return text
    _refuse_slips(key, text)
    items = parse_items(text.rstrip().removesuffix(","))
    if not items:
        raise ConfigError(
            f"cannot read {key}={redact(text)}; write a list as a,b or [a,b] and a mapping as "
            "{id:jade,population:30}, in quotes if it has spaces or braces"
        )
    return items if len(items) > 1 or text.rstrip().endswith(",") else items[0]


def _names_a_file(text: str) -> bool:
    return os.path.isfile(os.path.expanduser(re.sub(r":+\w+$", "", text)))


def _refuse_slips(key: str, text: str) -> None:
    """Refuse a value that the grammar would read as something else than was meant."""
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text) and ",0" in text:
        raise ConfigError(f"{key}={text} would be a list; write {text.replace(',', '')}")
    if text.startswith(_SWEEP_FUNCTIONS):
        raise ConfigError(f"{key}={text}: write the values as a list, as in 1,2,3")
    if key in ("algorithms", "problems") and "{" not in text and re.search(r"(^|[\[,])id:", text):
        raise ConfigError(
            f"the shell has taken the braces out of {key}={text}; put the whole argument "
            f'in quotes, as in "{key}={{id:NAME,label:Mine}}"'
        )


def keyword_overrides(keywords: Mapping[str, Any]) -> Overrides:
    """Read the keywords of `run_study`. Without ``sweep`` they are the sweep themselves."""
    overrides = Overrides(overriding=keywords.get("sweep") is not None)
    for key, value in keywords.items():
        if key == "config_dir":
            overrides.use_conf("config_dir", value)
        elif key in ("tracking", "report") and isinstance(value, bool):
            overrides.set(f"{key}.enabled", value)
        elif key in CHOICES and isinstance(value, str):
            overrides.choices[key] = value
        elif key in ("cluster", "tracking", "report", "tuning", "algorithm") and isinstance(
            value, dict
        ):
            for name, inner in _dotted(key, value, depth=2 if key == "algorithm" else 1):
                overrides.set(name, inner)
        elif key in (*CHOICES, "report") and value is not None:
            raise ConfigError(f"{key} must be a name or a mapping of settings, not {value!r}")
        elif key not in (*CHOICES, "report"):
            overrides.set(key, value)
    return overrides


def _dotted(key: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    if depth and isinstance(value, dict):
        for name, inner in value.items():
            yield from _dotted(f"{key}.{name}", inner, depth - 1)
    else:
        yield key, value
