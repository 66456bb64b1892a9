"""What tuning has gained, in a sentence for each algorithm."""

from collections.abc import Iterator

from optcore.wording import counted
from stats.analysis.result import Analysis

_VERDICTS = {
    "helps": "the gain is significant",
    "harms": "it is significantly worse",
    "none": "the difference is not significant",
}


def gains(analysis: Analysis) -> Iterator[str]:
    for result in analysis.tuning:
        name = analysis.names.get(result.untuned, result.untuned)
        if result.kept_defaults:
            yield f"Tuning found nothing better than the defaults of {name}, so there is no gain."
        elif result.mean_a12 is None:
            yield f"The gain from tuning {name} is unknown, for lack of results to compare."
        else:
            where = (
                counted(result.problems, "held-out problem")
                if result.held_out
                else f"{counted(result.problems, 'problem')} of the search, with fresh seeds"
            )
            verdict = _VERDICTS[result.effect]
            if analysis.decision.too_few:
                verdict = "that is too few problems for a test across them"
            yield (
                f"After tuning, a run of {name} beats one with the defaults with a chance of "
                f"{result.mean_a12:.0%}. It is ahead on {result.ahead} of {where}, and {verdict}."
            )
