"""The kernels' cache and Numba's internals, on a copy of optcore's compiler with one kernel."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import optcore

SOURCE = Path(optcore.__file__).parent
KERNEL = """
from optcore.constant import VALUE
from optcore.jit import kernel

@kernel
def value():
    return VALUE
"""
REPORT = "from optcore.user import value; print(value(), sum(value.stats.cache_hits.values()))"


class Installation:
    def __init__(self, root):
        self.root, self.package = root, root / "optcore"
        self.package.mkdir()
        for name in ("jit.py", "private_folder.py"):
            shutil.copy(SOURCE / name, self.package)
        sources = shutil.ignore_patterns("__pycache__")
        shutil.copytree(SOURCE / "compilation", self.package / "compilation", ignore=sources)
        (self.package / "__init__.py").touch()
        (self.package / "user.py").write_text(KERNEL)
        self.set_value(1)
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}

    def set_value(self, value):
        (self.package / "constant.py").write_text(f"VALUE = {value}")

    def start(self, program):
        command = [sys.executable, "-B", "-c", program]
        return subprocess.Popen(
            command, cwd=self.root, env=self.environment, stdout=subprocess.PIPE, text=True
        )

    def run(self, program=REPORT):
        """The words printed; by default the kernel's value and how often it was loaded."""
        process = self.start(program)
        try:
            words = process.communicate(timeout=180)[0].split()
        finally:
            process.kill()
        assert process.returncode == 0
        return words

    def make_read_only(self):
        """Put files where the folders would go, which stops a superuser too."""
        for blocked in (self.package / "__pycache__", self.root / "home"):
            blocked.touch()
        for name in ("HOME", "XDG_CACHE_HOME"):
            self.environment[name] = str(self.root / "home")
        (self.root / "temporary").mkdir()
        self.environment["TMPDIR"] = str(self.root / "temporary")


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)


@pytest.mark.slow
def test_a_cached_kernel_is_reused_until_a_file_that_it_imports_changes(installed):
    assert [installed.run(), installed.run()] == [["1", "0"], ["1", "1"]]
    installed.set_value(22)
    assert installed.run() == ["22", "0"]


def test_old_code_never_runs_after_a_failed_write(installed):
    pytest.importorskip("resource")
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)); "
    installed.run()
    installed.set_value(22)
    first_try = installed.start(full_disk + REPORT).communicate()[0].split()
    assert installed.run() == first_try == ["22", "0"]
    assert not list(installed.package.rglob("*.tmp*"))


DAMAGE = """
import importlib, pathlib
from optcore import user

def report():
    value = importlib.reload(user).value
    print(value(), sum(value.stats.cache_hits.values()))

report()
for damage in [
    lambda data: b"",
    lambda data: data[: len(data) // 2],
    lambda data: bytes(len(data)),
    lambda data: data.replace((1234567).to_bytes(4, "little"), (7654321).to_bytes(4, "little")),
]:
    for path in pathlib.Path().rglob("*.nb?"):
        path.write_bytes(damage(path.read_bytes()))
    report()
report()
"""


def test_any_damaged_entry_is_a_miss_and_is_replaced(installed):
    installed.set_value(1234567)
    assert installed.run(DAMAGE) == ["1234567", "0"] * 5 + ["1234567", "1"]


@pytest.mark.skipif(os.name == "nt", reason="Windows finds the user's cache without the variables")
class TestAReadOnlyInstallationAndHome:
    def test_use_the_temporary_folder(self, installed):
        installed.make_read_only()
        assert [installed.run(), installed.run()] == [["1", "0"], ["1", "1"]]

    @pytest.mark.slow
    def test_run_without_a_cache_if_others_could_write_to_that(self, installed):
        installed.make_read_only()
        shared = installed.root / "temporary" / f"optrial-kernels-{os.getuid()}"
        shared.mkdir()
        shared.chmod(0o777)
        assert installed.run() == ["1", "0"]
        assert not list(shared.iterdir())


TOGETHER = """
import contextlib, os, pathlib, time
from optcore.compilation.numba_internals import share_compilation
from optcore.user import value

pauses = []
share_compilation(lambda: pauses.append(1) or contextlib.nullcontext())
pathlib.Path(f"ready-{os.getpid()}").touch()
while len(list(pathlib.Path().glob("ready-*"))) < 2:
    time.sleep(0.005)
value(), value()
print(sum(value.stats.cache_misses.values()), len(pauses))
"""


def test_two_processes_compile_a_kernel_once_and_both_pause_for_it(installed):
    processes = [installed.start(TOGETHER) for _ in range(2)]
    reports = sorted(process.communicate()[0].split() for process in processes)
    assert reports == [["0", "1"], ["1", "1"]]


IN_TURN = """
import contextlib, os, signal
from numba.core import event
from optcore.compilation import numba_internals

class Freeze(event.Listener):
    def on_start(self, _):
        os.kill(os.getpid(), signal.SIGSTOP)

    def on_end(self, _):
        pass

numba_internals.share_compilation(contextlib.nullcontext)
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGSTOP")
def test_a_process_that_freezes_in_its_turn_holds_up_no_other(installed):
    def run(patience):
        return installed.run(f"{IN_TURN}numba_internals._TURN_SECONDS = {patience}; {REPORT}")

    frozen = installed.start(f"{IN_TURN}event.register('numba:compile', Freeze()); {REPORT}")
    try:
        assert os.WIFSTOPPED(os.waitpid(frozen.pid, os.WUNTRACED)[1])
        assert run(patience=0.1) == ["1", "0"]
        assert run(patience=1e6) == ["1", "1"]  # what is in the cache needs no turn
    finally:
        frozen.kill()
        frozen.communicate()


def test_numbas_internals_are_imported_in_one_module():
    inside = re.compile(r"^\s*(from|import) numba\.(?!extending)", re.MULTILINE)
    files = [
        path
        for name in ("optcore", "pipeline", "stats")
        for path in (SOURCE.parent / name).rglob("*.py")
    ]
    users = {path.name for path in files if inside.search(path.read_text(encoding="utf-8"))}
    assert users - {"compiling.py"} == {"numba_internals.py"}
