"""Plans a study, runs it on Ray, stores it, records it in MLflow and calls the statistics.

    study = pipeline.run_study(sweep="quick")
    study.runs, study.analysis, study.folder

The same is done by the command ``optrial run``. The modules are internal. The public names load on
first use, so that the commands and the workers start sooner.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pipeline.api import Study, load_study, replay_behaviour, replay_run, run_study, tune
    from pipeline.errors import StudyError

__all__ = [
    "Study",
    "StudyError",
    "load_study",
    "replay_behaviour",
    "replay_run",
    "run_study",
    "tune",
]

_MODULES = dict.fromkeys(__all__, "api") | {"StudyError": "errors"}

if not TYPE_CHECKING:  # A type checker would otherwise accept any name.

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
