"""The command line, in Hydra's syntax with common slips forgiven, and `run_study`'s keywords."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from hydra.errors import HydraException

from optcore.errors import ConfigError
from optcore.yaml_text import check_count
from pipeline.config.conf_files import COUNTS, SWEEP_SUFFIXES
from pipeline.config.hydra_internals import parse_value
from pipeline.credentials import redact

#: Groups of which one option is chosen, as in ``cluster=serial``.
CHOICES = ("sweep", "cluster", "tracking")

# Choosing one algorithm or suite the Hydra way means a list of one.
_LIST_FOR_GROUP = {"algorithm": "algorithms", "suite": "problems"}

# Paths and addresses may hold any character, so they bypass the grammar.
_VERBATIM = ("out", "name", "tracking.uri", "cluster.address", "report.control")

_NAME_LISTS = ("algorithms", "problems", "parts")
_SWEEP_FUNCTIONS = ("choice(", "range(", "interval(", "glob(", "sort(", "shuffle(", "tag(")

# Hydra would take the two backslashes of \\server\share for an escaped one.
_NETWORK_PATH = re.compile(r"""('[^']*'|"[^"]*")|(?<![^\[,:\s])\\\\(?=[\w?.])(?<!\b\w:\\\\)""")


@dataclass
class Overrides:
    """What was asked for. Unless ``overriding``, the values count as a sweep's own."""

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
    arguments = Overrides()
    if config_dir is not None:
        arguments.use_conf("--config-dir", config_dir)
    for word in _rejoined(words):
        key, equals, text = word.partition("=")
        key = key.lstrip("+").strip()
        if not equals and word.lower().endswith(SWEEP_SUFFIXES):
            arguments.choices["sweep"] = word
        elif not equals:
            raise ConfigError(
                f"{redact(word)!r} is not key=value; choose a sweep with +sweep=NAME, and quote "
                'a value that has spaces, as in "budget=10000 x dim"'
            )
        elif key in CHOICES:
            arguments.choices[key] = _unquoted(text)
        elif key in _VERBATIM:
            arguments.set(key, None if text == "null" else _unquoted(text))
        else:
            key = _LIST_FOR_GROUP.get(key, key)
            if key in _NAME_LISTS and "{" not in text and re.search(r"(^|[\[,])id:", text):
                raise ConfigError(
                    f"the shell has taken the braces out of {key}={text}; put the whole argument "
                    f'in quotes, as in "{key}={{id:NAME,label:Mine}}"'
                )
            arguments.set(key, _value(key, text))
    return arguments


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1] if quoted else text


def _rejoined(words: Sequence[str]) -> list[str]:
    """A space after a comma makes two words of ``dims=10, 30``."""
    joined: list[str] = []
    for word in words:
        continues = joined and "=" in joined[-1] and joined[-1].endswith(",")
        if continues and "=" not in word and not word.startswith("--"):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _value(key: str, text: str) -> Any:
    if key.rpartition(".")[2] in COUNTS:
        check_count(key, text)
    if key in ("budget", "time_limit") and re.match(
        r"[^,{]*(?<!\d)\d{1,3},\d{3}(?!\d)[^{]*$", text
    ):
        text = text.replace(",", "")  # these take one value, so the commas mark thousands
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text) and ",0" in text:
        raise ConfigError(f"{key}={text} would be a list; write {text.replace(',', '')}")
    if key in _NAME_LISTS and "," in text and _names_a_file(text):
        return text
    try:
        value, is_sweep = parse_value(_NETWORK_PATH.sub(lambda m: m[1] or m[0] * 2, text))
    except HydraException:
        return _beyond_the_grammar(key, text)
    if not is_sweep:
        return value
    if text.startswith(_SWEEP_FUNCTIONS):
        raise ConfigError(f"{key}={text}: write the values as a list, as in 1,2,3")
    return _value(key, f"[{text}]")


def _names_a_file(text: str) -> bool:
    return os.path.isfile(os.path.expanduser(re.sub(r":+\w+$", "", text)))


def _beyond_the_grammar(key: str, text: str) -> Any:
    """Hydra's grammar has no accented letters or brackets in unquoted text; YAML has."""
    if text.rstrip().endswith(","):  # so seeds=7, is that one seed
        return _value(key, f"[{text.rstrip(', ')}]")
    is_list = key in _NAME_LISTS and "," in text and not text.startswith("[")
    try:
        return yaml.safe_load(_spaced(f"[{text}]" if is_list else text))
    except yaml.YAMLError:
        raise ConfigError(
            f"cannot read {key}={redact(text)}; write a list as a,b or [a,b] and a mapping as "
            "{id:jade,population:30}, in quotes if it has spaces or braces"
        ) from None


def _spaced(text: str) -> str:
    """YAML wants a space after the key in ``{id:jade,label:Évolution}``."""
    return re.sub(r"\{[^{}]*\}", lambda m: re.sub(r"([{,]\s*\w+):(?! )", r"\1: ", m[0]), text)


def keyword_overrides(keywords: Mapping[str, Any]) -> Overrides:
    """The plain keywords of `run_study`. Without ``sweep`` they are the sweep themselves."""
    arguments = Overrides(overriding=keywords.get("sweep") is not None)
    for key, value in keywords.items():
        if key == "config_dir":
            arguments.use_conf("config_dir", value)
        elif key in ("tracking", "report") and isinstance(value, bool):
            arguments.set(f"{key}.enabled", value)
        elif key in CHOICES and isinstance(value, str):
            arguments.choices[key] = value
        elif key in ("cluster", "tracking", "report", "algorithm") and isinstance(value, dict):
            for name, inner in _dotted(key, value, depth=2 if key == "algorithm" else 1):
                arguments.set(name, inner)
        elif key in (*CHOICES, "report") and value is not None:
            raise ConfigError(f"{key} must be a name or a mapping of settings, not {value!r}")
        elif key not in (*CHOICES, "report"):
            arguments.set(key, value)
    return arguments


def _dotted(key: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    if depth and isinstance(value, dict):
        for name, inner in value.items():
            yield from _dotted(f"{key}.{name}", inner, depth - 1)
    else:
        yield key, value
