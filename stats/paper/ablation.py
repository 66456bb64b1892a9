"""The table of an ablation."""

from dataclasses import replace

from stats.analysis.wording.p_text import p_text
from stats.errors import InputError
from stats.paper.material import Material
from stats.report.sections.ablation import ablation_table
from stats.report.table import ReportTable


def ablation(material: Material) -> list[ReportTable]:
    by_group = material.exhibit.choice("show", ("groups", "overall")) == "groups"
    effects = material.view.analysis.ablation_effects
    if not effects:
        raise InputError(
            "these results hold no ablation; give an algorithm's entry the key ablate, and keep "
            "its variants among the exhibit's algorithms"
        )
    for effect in effects:
        key = effect.algorithm, effect.component, effect.contrast, *filter(None, [effect.group])
        low, high = effect.interval
        texts = {"a12": f"{effect.mean_a12:.2f}", "low": f"{low:.2f}", "high": f"{high:.2f}"}
        texts |= {"p": p_text(effect.p_adjusted), "effect": effect.effect}
        material.numbers |= {(*key, name): text for name, text in texts.items()}
    table = ablation_table(material.view, by_group=by_group, names=material.other_names)
    return [replace(table, title=table.title + material.scope)]
