"""The names under which a report shows the algorithms. Data files keep the labels."""

from collections import Counter
from collections.abc import Sequence

from optcore.algorithm_catalogue import NATIVE_IDS, paper_name
from stats.dataset import AlgorithmInfo

_LIBRARIES = {"minion": "Minion", "scipy": "SciPy", "nevergrad": "Nevergrad", "niapy": "NiaPy"}
_SPELLINGS = {
    "cma": "CMA-ES (pycma)",
    "differential_evolution": "DE",
    "dual_annealing": "Dual annealing",
    "basinhopping": "Basin hopping",
    "direct": "DIRECT",
    "shgo": "SHGO",
    "ACMAES": "aCMA-ES",
    "BIPOP_aCMAES": "BIPOP-aCMA-ES",
    "CMAES": "CMA-ES",
    "RCMAES": "RCMA-ES",
    "DMSPSO": "DMS-PSO",
    "LSHADE": "L-SHADE",
    "LSHADE_cnEpSin": "LSHADE-cnEpSin",
    "LSRTDE": "L-SRTDE",
    "NLSHADE_LBC": "NL-SHADE-LBC",
    "NLSHADE_RSP": "NL-SHADE-RSP",
    "RDEX": "RDEx",
    "SPSO2011": "SPSO-2011",
    "DA": "Dual annealing",
    "GradientDescent": "Gradient descent",
    "L_BFGS": "L-BFGS",
    "L_BFGS_B": "L-BFGS-B",
    "NelderMead": "Nelder-Mead",
}


def paper_names(algorithms: Sequence[AlgorithmInfo]) -> dict[str, str]:
    """Return the name to show for each label. A label that the user chose stays as it is.

    So does an id whose name another algorithm has as its label. A competition's entry is marked
    where it shares its name.
    """
    names = {info.label: _name(info) for info in algorithms}
    uses = Counter(names.values())
    for info in algorithms:
        if "published" in info.facts and uses[info.label] > 1:
            names[info.label] = f"{info.label} (published)"
    uses = Counter(names.values())
    return {label: name if uses[name] == 1 else label for label, name in names.items()}


def printed_name(id: str) -> str:
    """Return the name that papers print for an id, with the library that it comes from."""
    if id in NATIVE_IDS:
        return paper_name(id)
    library, _, name = id.partition(":")
    if name and library.isidentifier() and library != "program":
        return f"{_SPELLINGS.get(name, name)} ({_LIBRARIES.get(library, library)})"
    return _SPELLINGS.get(id, id)


def _name(info: AlgorithmInfo) -> str:
    """Return the label with its id replaced. Settings that tell variants apart follow the id."""
    if (whole := info.ablation.get("of")) and info.label.startswith(f"{whole} "):
        return _name(AlgorithmInfo(whole, info.id)) + info.label.removeprefix(whole)
    first, _, settings = info.label.partition(" ")
    if first == info.id and (
        not settings or "=" in settings or (info.tuned and settings == "tuned")
    ):
        return info.label.replace(first, printed_name(first), 1)
    return info.label
