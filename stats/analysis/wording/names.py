"""The names under which a report shows the algorithms. Data files keep the labels."""

from collections import Counter
from collections.abc import Sequence

from optcore.algorithm_catalogue import NATIVE_IDS, paper_name
from stats.dataset import AlgorithmInfo


def paper_names(algorithms: Sequence[AlgorithmInfo]) -> dict[str, str]:
    """Return the name to show for each label. A label that the user chose stays as it is."""
    names = {info.label: _name(info) for info in algorithms}
    uses = Counter(names.values())
    return {label: name if uses[name] == 1 else label for label, name in names.items()}


def _name(info: AlgorithmInfo) -> str:
    """Return the label with a native id replaced. A grid's variant has settings after its id."""
    is_variant = info.varied and info.family == info.id
    if info.id in NATIVE_IDS and (info.label == info.id or is_variant):
        return info.label.replace(info.id, paper_name(info.id), 1)
    return info.label
