"""Turning a doubt into readings to choose from, each of which has been tried and is complete."""

import heapq
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from optcore.wording import counted, listed, span
from stats.dataset import Dataset
from stats.errors import InputError, OfferedReading, Question, UnclearInputError
from stats.inputs.options import ReadOptions, columns_text
from stats.inputs.vocabulary import is_minimised
from stats.joining.source import Account

Attempt = Callable[[ReadOptions], tuple[Dataset, Sequence[Account]]]
_MOST_ANSWERS = 4
_SPELT_OUT = ("algorithm", "problem", "run", "progress", "value", "better")


def with_answers(
    question: Question, options: ReadOptions, attempt: Attempt, attempts: int, sampled: bool
) -> InputError:
    """Return the refusal for a question, with the likeliest options under which the inputs read.

    A choice may raise further questions, whose choices are then tried with it. The cost of a
    reading is the sum of its choices' ranks, and more if its results look odd. `sampled` says that
    the attempts read only some rows of a long table.
    """
    queue: list[tuple[float, int, ReadOptions]] = []
    tried, order = [options], itertools.count()
    found: dict[Any, tuple[float, OfferedReading]] = {}
    failure: InputError | None = None

    def enqueue(choices: Sequence[Mapping[str, Any]], before: ReadOptions, cost: float) -> None:
        # The other answer to a later question of detail must not crowd out other layouts.
        step = 1 if before is options else 1.5 if len(choices) > 4 else 3.25
        for rank, choice in enumerate(choices[:20]):
            heapq.heappush(queue, (cost + rank * step, -next(order), before.choosing(choice)))

    enqueue(question.choices, options, 0)
    while queue and len(tried) <= attempts:
        cost, _, chosen = heapq.heappop(queue)
        if sum(own <= cost for own, _ in found.values()) >= _MOST_ANSWERS:
            break
        if chosen in tried:  # by a likelier way
            continue
        tried.append(chosen)
        try:
            data, accounts = attempt(chosen)
        except InputError as error:
            if isinstance(error, Question) and error.choices:
                enqueue(error.choices, chosen, cost)
            else:
                failure = failure or error
            continue
        changes = _changes(options, _spelt_out(chosen, accounts, data))
        opening = "in a sample of the rows, " if sampled else ""
        answer = OfferedReading(opening + _worded(data, accounts), changes)
        found.setdefault(_numbers(data), (cost + _oddness(data), answer))
        unknown = any(account.sense_unknown for account in accounts)
        if len(found) == 1 and unknown and not is_minimised(data.problems[0].label):
            enqueue([{"maximize": True}], chosen, cost + 3.25)
    if found:
        likeliest = sorted(found.values(), key=lambda pair: pair[0])[:_MOST_ANSWERS]
        return UnclearInputError(str(question), [answer for _, answer in likeliest])
    if failure:
        return InputError(f"{question}. With the likeliest layout: {failure}")
    advice = "; state the layout with --columns" if question.choices else ""
    return InputError(f"{question}{advice}")


def most_attempts(cells: int, files: int) -> int:
    """Return how many readings to try, which is fewer for inputs that take long to read."""
    return max(10, min(60, 3_000_000 // (cells + 5_000 * files + 1)))


def _oddness(data: Dataset) -> float:
    """Return a cost for missing cells and uneven runs."""
    sizes = data.runs.groupby(["algorithm", "problem", "dim"], dropna=False).size()
    filled = len(sizes) / (len(data.algorithms) * len(data.problems))
    return float(6 * (1 - filled) + 2 * (1 - sizes.value_counts(normalize=True).max()))


def _numbers(data: Dataset) -> tuple[Any, ...]:
    """Return what two readings have in common if they differ only in their names."""
    means = data.runs.groupby(["problem", "dim", "algorithm"], dropna=False)["value"].mean()
    problems: dict[str, list[str]] = {}
    for (problem, dim, _), mean in means.items():
        problems.setdefault(f"{problem} {dim}", [str(dim)]).append(str(mean))
    numbers = sorted(tuple(sorted(own)) for own in problems.values())
    return len(data.algorithms), data.problems[0].maximize, *numbers


def _spelt_out(options: ReadOptions, accounts: Sequence[Account], data: Dataset) -> ReadOptions:
    """Add the roles that were inferred, so that a command's own words state its reading."""
    layouts = [account.stated for account in accounts if account.stated]
    if not layouts or any(options.columns.keys() - {""}):
        return options
    shared = {r: t for r, t in layouts[0].items() if all(own.get(r) == t for own in layouts)}
    if not any(problem.maximize for problem in data.problems):
        shared["better"] = "lower"
    if options.maximize or options.minimize:
        shared.pop("better", None)
    stated = options.columns.get("", {})
    return options.choosing({r: shared[r] for r in _SPELT_OUT if r in shared and r not in stated})


def _changes(before: ReadOptions, after: ReadOptions) -> dict[str, Any]:
    changes = {
        field.name: getattr(after, field.name)
        for field in fields(ReadOptions)
        if getattr(after, field.name) != getattr(before, field.name)
    }
    return changes | ({"columns": columns_text(after.columns)} if after.columns else {})


def _worded(data: Dataset, accounts: Sequence[Account]) -> str:
    """Return what a reading compares, and what it leaves out."""

    def some(labels: Sequence[str], noun: str) -> str:
        names = [label[:24] for label in dict.fromkeys(labels)]
        return f"{counted(len(labels), noun)} ({listed(names, 2)})"

    algorithms = some([algorithm.label for algorithm in data.algorithms], "algorithm")
    problems = some([problem.label for problem in data.problems], "problem")
    sizes = data.runs.groupby(["algorithm", "problem", "dim"], dropna=False).size()
    runs = "one value each" if sizes.max() == 1 else f"{span(sizes)} runs each"
    results = listed(dict.fromkeys(account.roles["result"] for account in accounts), 2)
    sense = " or ".join(sorted({"higher" if p.maximize else "lower" for p in data.problems}))
    words = f"{algorithms} on {problems}, {runs}, from {results}; {sense} is better"
    left_out = dict.fromkeys(what for account in accounts for what in account.left_out)
    return f"{words}; without {listed(left_out, 3)}" if left_out else words
