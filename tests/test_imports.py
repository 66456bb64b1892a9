"""The shape of the source: who may import whom, who may print, and one name for each class."""

import ast
import graphlib
import pkgutil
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
SEARCH = ("optcore.algorithms", "optcore.operators", "optcore.evaluator", "optcore.run")
# For each package, what none of its modules may import.
FORBIDDEN = {
    "optcore": ("stats", *ORCHESTRATION),
    "optcore.problems": SEARCH,
    "optcore.suites": SEARCH,
    "optcore.user_model": (*SEARCH, "optcore.problems"),
    "optcore.evaluation": (*SEARCH, "optcore.problems"),
    "optcore.operators": ("optcore.algorithms", "optcore.problems"),
    "stats": ORCHESTRATION,
    "stats.store": ("stats.joining", "stats.inputs", "stats.analysis", "stats.report"),
    "stats.joining": ("stats.studies", "stats.inputs", "stats.analysis", "stats.report"),
    "stats.studies": ("stats.inputs", "stats.analysis", "stats.report"),
    "stats.inputs": ("stats.analysis", "stats.report"),
    "stats.analysis": ("stats.inputs", "stats.report"),
    "stats.report": ("stats.inputs", "stats.store", "stats.paper"),
    "pipeline": ("stats.report",),
    "pipeline.config": ("pipeline.plan", "pipeline.execution", "pipeline.store"),
    "pipeline.plan": ("pipeline.execution", "pipeline.store"),
    "pipeline.user_code": ("pipeline.execution", "pipeline.store"),
    "pipeline.validity": ("pipeline.execution", "pipeline.tracking"),
    "pipeline.execution": ("pipeline.tracking", "pipeline.outputs"),
    "pipeline.execution.scheduler": ("ray", "pipeline.execution.ray", "pipeline.store"),
    "pipeline.store": ("pipeline.execution", "pipeline.tracking"),
    "pipeline.tracking": ("pipeline.config", "pipeline.plan", "pipeline.execution"),
}
# For each library or package, the only places that may import it.
ONLY_IN = {
    "ray": ("pipeline.execution",),
    "mlflow": ("pipeline.tracking",),
    "hydra": ("pipeline.config",),
    "hydra.core": ("pipeline.config.hydra_internals",),
    "rich": ("pipeline.cli",),
    "pipeline.cli": ("pipeline.cli", "pipeline.api", "pipeline.__main__"),
    "pipeline.study": ("pipeline.cli", "pipeline.api"),
    "stats.analysis": ("stats", "pipeline.tracking", "pipeline.dashboard"),
    "stats.inputs": ("stats",),
    "stats.studies": ("stats", "pipeline.tracking", "pipeline.dashboard"),
    "unittest": (),
}


@cache
def parsed(path):
    return ast.parse(path.read_bytes())


def tree(module):
    return parsed(MODULES[module])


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


def circle_in(graph):
    """Return the modules of one circle in order, or an empty list."""
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1][::-1]
    return []


def test_no_modules_import_each_other_in_a_circle_even_in_a_function_or_for_types():
    graph = {module: set(imports(module)) - {module} for module in MODULES}
    assert circle_in(graph) == []


@pytest.mark.parametrize("hidden", ["def later():", "if TYPE_CHECKING:"])
def test_a_hidden_circle_is_seen(hidden, tmp_path, monkeypatch):
    for name, source in {"first": "import second", "second": f"{hidden} import first"}.items():
        (tmp_path / name).write_text(source)
        monkeypatch.setitem(MODULES, name, tmp_path / name)
    graph = {name: set(imports(name)) for name in ("first", "second")}
    assert set(circle_in(graph)) == {"first", "second"}
    assert list(imports("second", on_import)) == []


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


def test_no_two_public_classes_share_a_name():
    places = defaultdict(list)
    for module in MODULES:
        for node in tree(module).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                places[node.name].append(module)
    assert {name: modules for name, modules in places.items() if len(modules) > 1} == {}


def test_every_module_has_a_docstring():
    assert [module for module in MODULES if not ast.get_docstring(tree(module))] == []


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


@pytest.mark.parametrize("folder", ["benchmarks", "validation"])
def test_the_scripts_that_no_test_runs_import_only_what_exists(folder):
    def exists(name):
        try:
            pkgutil.resolve_name(name)
        except (ImportError, AttributeError):
            return False
        return True

    names = {
        f"{node.module}.{alias.name}"
        for script in (ROOT / "tests" / folder).glob("*.py")
        for node in ast.walk(ast.parse(script.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and within(node.module, [*PACKAGES, "tests"])
        for alias in node.names
    }
    assert names and [name for name in sorted(names) if not exists(name)] == []
