"""``optrial run``: run or resume a study."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pipeline.quick_import import importing_quickly


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("overrides", nargs="*", metavar="KEY=VALUE").completer = _completions  # type: ignore[attr-defined]
    add("--config-dir", metavar="DIR", help="the folder of your own Hydra groups")
    add("-h", "--help", action="store_true", help="show the keys and the sweeps")


def run(options: Namespace) -> int:
    with importing_quickly():
        from pipeline.cli.run import run_or_explain

    return run_or_explain(options.overrides, options.config_dir, options.help)


def _completions(prefix: str, parsed_args: Namespace, **_: object) -> list[str]:
    """Return the words that Tab may offer: the keys or, after an equals sign, a key's values."""
    from pipeline.config.conf_files import built_in_ids, group_options, known_keys, sweeps

    key, equals, typed = prefix.partition("=")
    if not equals:
        return [f"{name}=" for name in ("+sweep", *known_keys())]
    conf = Path(parsed_args.config_dir or "conf")
    if key == "+sweep":
        return [f"{key}={name}" for name in sweeps(conf)]
    group = {"algorithms": "algorithm", "problems": "suite"}.get(key, key)
    start = prefix.removesuffix(typed.rpartition(",")[2])
    return [start + name for name in (*built_in_ids(group), *group_options(group, conf))]
