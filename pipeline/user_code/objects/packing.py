"""Writing an object as a Python file that gives a copy of it."""

import sys
from dataclasses import dataclass, fields
from pathlib import Path
from types import ModuleType
from typing import ClassVar

from optcore.errors import ConfigError
from optcore.wording import one_line
from pipeline.user_code.bundle import Bundle, collect
from pipeline.user_code.name_clashes import PACKAGES
from pipeline.user_code.objects.cloudpickle_internals import Copier
from pipeline.user_code.objects.fingerprint import Fingerprint
from pipeline.user_code.objects.origins import is_compiled
from pipeline.user_code.places import is_own

ENTRY = "in_memory.py"
_CONTENT = "in_memory.pickle"

_SCRIPT = """\
import os as _os, pathlib as _pathlib, pickle as _pickle, sys as _sys

_sys.path += [_ for _ in {folders!a} if _ not in map(_os.path.abspath, _sys.path)]
_thing, _modules = _pickle.loads(_pathlib.Path(__file__).with_name({content!a}).read_bytes())
_sys.modules.update(_modules)
vars().update({{{name!a}: _thing}})


def _imports():
    "Never called. It names the modules that travel too, and the packages that nodes must have."
{imports}"""


@dataclass(frozen=True, kw_only=True)
class Packed(Bundle):
    """A bundle that goes by its object's fingerprint, because the pickle differs every time."""

    fingerprint: str
    has_a_place: ClassVar[bool] = False

    @property
    def digest(self) -> str:
        return self.fingerprint


def pack(thing: object, name: str, parent: Path) -> Packed:
    """Write a folder under ``parent`` whose `ENTRY` defines ``name``, and bundle it."""
    try:
        fingerprint = Fingerprint(thing)
        modules = {n: m for n, m in fingerprint.imported.items() if not is_compiled(m)}
        content = Copier().dumps((thing, modules))
    except Exception as error:  # pickling runs the objects' own code
        raise ConfigError(
            f"{name} cannot be copied for the workers ({one_line(error)}); create that part "
            f"inside the function that uses it, or put it all in a file and name that as "
            f"'FILE.py:{name}'"
        ) from error
    folder = parent / fingerprint.digest
    # A bundle hides the modules that it has files for, so the copies never replace the originals.
    for module_name, module in modules.items():
        path = folder.joinpath(*module_name.split("."))
        path = path / "__init__.py" if hasattr(module, "__path__") else path.with_suffix(".py")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    compiled = [module for module in fingerprint.named.values() if is_own(module)]
    packages = {
        n.partition(".")[0] for n, module in fingerprint.named.items() if not is_own(module)
    }
    packages |= fingerprint.packages - {name.partition(".")[0] for name in fingerprint.imported}
    imports = sorted({*modules, *packages - sys.stdlib_module_names - set(PACKAGES)})
    script = _SCRIPT.format(
        folders=sorted(set(map(_import_root, compiled))),
        content=_CONTENT,
        name=name,
        imports="".join(f"    import {each}\n" for each in imports),
    )
    folder.mkdir(exist_ok=True)
    (folder / ENTRY).write_text(script, encoding="utf-8")
    (folder / _CONTENT).write_bytes(content)
    return bundle_of_copy(folder, fingerprint.digest)


def bundle_of_copy(folder: Path, fingerprint: str) -> Packed:
    """Bundle a folder that `pack` has written."""
    bundle = collect(folder / ENTRY, [_CONTENT])
    copied = {field.name: getattr(bundle, field.name) for field in fields(bundle)}
    return Packed(**copied, fingerprint=fingerprint)


def _import_root(module: ModuleType) -> str:
    return str(Path(str(module.__file__)).absolute().parents[module.__name__.count(".")])
