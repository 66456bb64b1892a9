"""Writing studies as a package: each is a study folder with only what its results rest on."""

import hashlib
import json
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from optcore.errors import ConfigError
from optcore.wording import counted, listed
from pipeline.outputs.runs_csv import current_rows, write_runs_csv
from pipeline.plan.outline import stored_outline
from pipeline.reproduction.archive import check_archive_place, write_archive
from pipeline.reproduction.kept_study import KeptStudy
from pipeline.reproduction.packed_sources import PackedSources
from pipeline.reproduction.packed_sweeps import sweep_text, tuned_text
from pipeline.reproduction.readme import PackedStudy, readme, requirements
from pipeline.store.manifest import write_manifest
from pipeline.store.parts import write_part
from pipeline.store.report import write_checks, write_conditions
from pipeline.store.study_files import DESIGNS, SEARCH_TABLE, TUNED, replace_own, study_files
from stats.store.conditions import Conditions, read_conditions
from stats.store.dependencies import DISTRIBUTION
from stats.store.parts import RUNS
from stats.store.provenance import unrecorded_versions
from stats.store.standing import read_checks


def pack_studies(folders: Sequence[Path], out: Path, object_data: bool) -> list[PackedStudy]:
    """Write the package `out`, and return what it holds of each study."""
    check_archive_place(out)
    studies = [KeptStudy(folder) for folder in dict.fromkeys(folders)]
    for study in studies:
        _check_packable(study, object_data)
    with tempfile.TemporaryDirectory(prefix="optrial-package-") as temporary:
        top, packed = Path(temporary), []
        for study, name in zip(studies, _names(studies), strict=True):
            packed.append(_Packer(study, top / name).write())
        (top / "README.md").write_text(readme(packed), "utf-8")
        write_archive(top, out)
    return packed


def _check_packable(study: KeptStudy, object_data: bool) -> None:
    if lacking := study.size - len(study.runs):
        raise ConfigError(
            f"{study.folder} lacks {counted(lacking, 'run')} of {study.size:,}; finish it with "
            "optrial run FOLDER or, if it is a shard, merge it first"
        )
    files = study_files(study.folder)
    absent = [name for name in (TUNED, SEARCH_TABLE) if not files.owns(name)]
    if absent and "search" in study.manifest:
        raise ConfigError(
            f"{study.folder} lacks {listed(absent)} as its tuning wrote them; move any that you "
            "have edited away, and finish it with optrial run FOLDER"
        )
    objects = [code.name for code in study.index.codes_in_use() if code.python]
    if objects and not object_data:
        raise ConfigError(
            f"{study.folder} has copies of Python objects ({listed(objects)}), and such a copy "
            "holds all the data that the object refers to; add --object-data to publish them, or "
            "move the code to a file, whose data the package only names"
        )


def _names(studies: Sequence[KeptStudy]) -> list[str]:
    """Return the folders' names, with a number where two are alike on any file system."""
    names, taken = [], {"readme.md", "sha256sums"}
    for study in studies:
        name, number = study.folder.name, 1
        while name.lower() in taken:
            number += 1
            name = f"{study.folder.name}-{number}"
        names.append(name)
        taken.add(name.lower())
    return names


class _Packer:
    """Writes one study into the folder `target`."""

    def __init__(self, study: KeptStudy, target: Path) -> None:
        self._study, self._target = study, target
        self._codes = study.index.codes_in_use()
        self._versions: dict[str, Counter[str]] = defaultdict(Counter)
        self._cpus: set[str] = set()

    def write(self) -> PackedStudy:
        study, target = self._study, self._target
        (target / RUNS).mkdir(parents=True)
        settings = deepcopy(study.settings)
        settings.drop_addresses()
        settings.values["out"] = settings.sweep_file = None
        settings.sweep.pop("out", None)
        self._write_manifest()
        self._write_runs()
        sources = PackedSources(study)
        sources.write(target, settings)
        versions = {
            name: [v for v, _ in seen.most_common()] for name, seen in self._versions.items()
        }
        versions |= {d.name: [v] for d, v in study.dependencies.items() if d.kind == DISTRIBUTION}
        (target / "requirements.txt").write_text(requirements(study, versions), "utf-8")
        parts = {cell["part"] for cell in study.manifest["cells"]}
        (target / "sweep.yaml").write_text(sweep_text(target.name, settings, parts), "utf-8")
        if "search" in study.manifest:
            self._write_tuning(sources)
        python = versions.get("python", [])
        return PackedStudy(
            target.name, study, sources.held(), sources.named_only(), python, sorted(self._cpus)
        )

    def _write_manifest(self) -> None:
        manifest = {k: v for k, v in self._study.manifest.items() if k != "format_version"}
        config = manifest["config"] = deepcopy(manifest["config"])
        config["out"] = config["tracking"]["uri"] = config["cluster"]["address"] = None
        write_manifest(self._target, manifest)

    def _write_runs(self) -> None:
        study, target = self._study, self._target
        for table in study.tables():
            self._note_machines(table)
            write_part(part := target / RUNS / "part.parquet", self._cleaned(table))
            part.rename(part.with_stem(hashlib.sha256(part.read_bytes()).hexdigest()[:16]))
        findings = read_checks(study.folder).items()
        if checks := {
            run: found for run, found in findings if run[1] in study.seeds.get(run[0], ())
        }:
            write_checks(target, checks)
        digests = {code.digest for code in self._codes}
        conditions = read_conditions(study.folder)
        assumed = {d: state for d, state in study.dependencies.items() if d in conditions.assumed}
        outputs = {output for output in conditions.outputs if output.code in digests}
        write_conditions(target, Conditions(study.dependencies, set(), assumed, outputs))
        cells = stored_outline(study.manifest)
        write_runs_csv(target, cells, current_rows(target, cells), print)
        if study_files(study.folder).owns(DESIGNS):
            with replace_own(target, DESIGNS) as file:
                file.write((study.folder / DESIGNS).read_bytes())

    def _write_tuning(self, sources: PackedSources) -> None:
        folder = self._study.folder
        with replace_own(self._target, SEARCH_TABLE) as file:
            file.write((folder / SEARCH_TABLE).read_bytes())
        sweep = tuned_text((folder / TUNED).read_text("utf-8"), sources.algorithm_id)
        with replace_own(self._target, TUNED) as file:
            file.write(sweep.encode())

    def _cleaned(self, table: pa.Table) -> pa.Table:
        """Return rows without their host, or the texts in which earlier formats had secrets."""
        cells = [self._study.by_key[key] for key in table["key"].to_pylist()]
        is_old = table["round"].is_null()
        failure = pc.if_else(table["failure"].is_valid(), "Its text is left out.", table["failure"])
        is_changed = pc.not_equal(table["value_changed"], "")
        changed = pc.if_else(is_changed, "Its best point gave another value.", "")
        columns = {
            "algorithm": pa.array([cell.algorithm for cell in cells]),
            "problem": pa.array([cell.problem for cell in cells]),
            "settings": pa.array([json.dumps(cell.settings) for cell in cells]),
            "host": pa.nulls(len(table), pa.string()),
            "failure": pc.if_else(is_old, failure, table["failure"]),
            "value_changed": pc.if_else(is_old, changed, table["value_changed"]),
        }
        for name, column in columns.items():
            table = table.set_column(table.column_names.index(name), name, column)
        return table

    def _note_machines(self, table: pa.Table) -> None:
        self._cpus.update(table["cpu"].unique().drop_null().to_pylist())
        for text, count in Counter(table["packages"].to_pylist()).items():
            packages = json.loads(text) if text else unrecorded_versions(self._study.manifest)
            for name, versions in packages.items():
                self._versions[name].update(dict.fromkeys(versions.split(" and "), count))
