"""The shape of the source: who may import whom, and who may print."""

import ast
import graphlib
import re
import subprocess
import sys
import tomllib
from collections import defaultdict
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("optcore", "pipeline", "stats")
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in PACKAGES
    for path in (ROOT / package).rglob("*.py")
}
ORCHESTRATION = ("pipeline", "ray", "mlflow", "hydra", "omegaconf")
FORBIDDEN = {
    "optcore": ("stats", *ORCHESTRATION),
    "stats": ORCHESTRATION,
    "pipeline": ("stats.report",),
    "pipeline.config": ("pipeline.plan", "pipeline.execution", "pipeline.store"),
    "pipeline.plan": ("pipeline.execution", "pipeline.store"),
    "pipeline.store": ("pipeline.execution", "pipeline.tracking"),
    "pipeline.tracking": ("pipeline.config", "pipeline.plan", "pipeline.execution"),
}
ONLY_IN = {
    "ray": ("pipeline.execution",),
    "mlflow": ("pipeline.tracking",),
    "hydra": ("pipeline.config",),
    "hydra.core": ("pipeline.config.hydra_internals",),
    "rich": ("pipeline.cli",),
    "pipeline.cli": ("pipeline.cli", "pipeline.api", "pipeline.__main__"),
    "pipeline.study": ("pipeline.cli", "pipeline.api"),
    "stats.analysis": ("stats", "pipeline.tracking.records.cell"),
    "stats.inputs": ("stats", "pipeline.tracking.records.cell"),
    "unittest": (),
}


@cache
def tree(module):
    return ast.parse(MODULES[module].read_bytes())


def on_import(node):
    """The nodes that run when the module is imported."""
    for child in ast.iter_child_nodes(node):
        for_types = isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"
        if not for_types and not isinstance(child, ast.FunctionDef):
            yield child
            yield from on_import(child)


def imports(module, walk=ast.walk):
    for node in walk(tree(module)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in MODULES else node.module


def within(name, packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports(module, on_import)) - {module} for module in MODULES}
    assert set(MODULES) <= set(graphlib.TopologicalSorter(graph).static_order())


@pytest.mark.parametrize("package", FORBIDDEN)
def test_data_flows_one_way(package):
    inside = [module for module in MODULES if within(module, [package])]
    assert inside
    assert [(m, i) for m in inside for i in imports(m) if within(i, FORBIDDEN[package])] == []


@pytest.mark.parametrize("imported", ONLY_IN)
def test_what_belongs_at_the_edge_stays_there(imported):
    users = [m for m in MODULES if any(within(name, [imported]) for name in imports(m))]
    assert [module for module in users if not within(module, ONLY_IN[imported])] == []


def test_stats_imports_only_what_optcore_has_without_numba():
    inside = [module for module in MODULES if within(module, ["stats"])]
    used = {name for module in inside for name in imports(module) if within(name, ["optcore"])}
    program = f"import sys, {', '.join(used)}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0


def test_in_the_pipeline_only_the_command_prints():
    def prints(node):
        if not isinstance(node, ast.Call):
            return False
        streams = [ast.unparse(keyword.value) for keyword in node.keywords if keyword.arg == "file"]
        if ast.unparse(node.func) == "print":
            return not streams or streams[0].startswith("sys.")
        return ast.unparse(node.func) in ("sys.stdout.write", "sys.stderr.write")

    quiet = [m for m in MODULES if within(m, ["pipeline"]) and not within(m, ["pipeline.cli"])]
    assert [module for module in quiet if any(map(prints, ast.walk(tree(module))))] == []


def test_a_vague_file_name_is_not_used_twice():
    places = defaultdict(list)
    for module in MODULES:
        places[module.rpartition(".")[2]].append(module)
    vague = ("blocks", "text", "model", "settings")
    assert [places[name] for name in vague if len(places[name]) > 1] == []


def test_every_package_that_is_imported_outright_is_declared():
    def plain(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = set(map(plain, project["dependencies"])) | {"llvmlite"}  # Numba's other half
    providers = packages_distributions()
    needed = [m for m in MODULES if not within(m, ["optcore.algorithms.adapters.libraries"])]
    used = {name.partition(".")[0] for module in needed for name in imports(module, on_import)}
    outside = used - sys.stdlib_module_names - set(PACKAGES)
    assert [name for name in outside if declared.isdisjoint(map(plain, providers[name]))] == []
