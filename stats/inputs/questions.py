"""Turning a doubt into at most four offers, each of which has been tried.

An offer is a complete reading, or a step: it settles the table or the column of results, and
leads to a further question. Where there are more than four, the user can ask for the next ones.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count, islice
from typing import Any

import pandas as pd

from optcore.wording import counted, listed, span
from stats.dataset import Dataset
from stats.errors import InputError, OfferedReading, Question, UnclearInputError
from stats.inputs.options import ReadOptions, columns_text
from stats.inputs.vocabulary import is_minimised
from stats.joining.source import Account

Attempt = Callable[[ReadOptions], tuple[Dataset, Sequence[Account]]]
_Found = tuple[ReadOptions, Dataset, Sequence[Account]]
_MOST_ANSWERS = 4
_ASK = {"declined": "0"}  # so that a step never reads unasked
_SPELT_OUT = ("algorithm", "problem", "run", "progress", "value", "better")


def with_answers(
    question: Question, options: ReadOptions, attempt: Attempt, work: int, sampled: bool
) -> InputError:
    """Return the refusal for a question, with the offers that follow those already declined.

    An attempt takes as long as `work` cells do. `sampled` says that it reads only some rows.
    """
    failures: list[InputError] = []
    most = max(10, min(60, 3_000_000 // (work + 1)))
    search = partial(_readings, options=options, attempt=attempt, most=most, failures=failures)
    end = options.declined + _MOST_ANSWERS
    every = _offers(question, options, search, "in a sample of the rows, " if sampled else "")
    offers = list(islice(every, options.declined, end + 1))
    if len(offers) > _MOST_ANSWERS:
        more = _changes(options, options.choosing({"declined": str(end)}))
        return UnclearInputError(str(question), offers[:_MOST_ANSWERS], more)
    if offers:
        return UnclearInputError(str(question), offers)
    if failures:
        return InputError(f"{question}. With the likeliest layout: {failures[0]}")
    advice = "; state the layout with --columns" if question.choices else ""
    return InputError(f"{question}{advice}")


def _offers(
    question: Question, options: ReadOptions, search: Callable[..., Iterator[_Found]], opening: str
) -> Iterator[OfferedReading]:
    """Yield the likeliest readings, then the steps that lead to any, then all other readings."""
    seen: set[Any] = set()

    def new(readings: Iterable[_Found]) -> Iterator[OfferedReading]:
        for chosen, data, accounts in readings:
            if (numbers := _numbers(data)) not in seen:
                seen.add(numbers)
                changes = _changes(options, _spelt_out(chosen, accounts, data))
                yield OfferedReading(opening + _worded(data, accounts), changes)

    readings = new(search(question.choices))
    yield from islice(readings, _MOST_ANSWERS)
    for step in question.steps:
        ahead = list(islice(search([step]), 2))
        if len(ahead) > 1:
            what = f"the table {step['table'][:60]}" if "table" in step else step["value"]
            words = f"ask further about {what}, starting with {opening}{_worded(*ahead[0][1:])}"
            yield OfferedReading(words, _changes(options, options.choosing(step | _ASK)))
        else:
            yield from new(ahead)
    yield from readings


def _readings(
    choices: Sequence[Mapping[str, Any]],
    options: ReadOptions,
    attempt: Attempt,
    most: int,
    failures: list[InputError],
) -> Iterator[_Found]:
    """Yield the readings that the choices lead to, with at most `most` attempts for every four.

    A choice may raise further questions, whose choices are then tried with it. The cost of a
    reading is the sum of its choices' ranks, and more if its results look odd.
    """
    queue: list[tuple[float, int, ReadOptions, _Found | None]] = []
    tried: list[ReadOptions] = []
    order, given = count(), 0

    def enqueue(choices: Sequence[Any], before: ReadOptions, cost: float, step: float) -> None:
        for rank, choice in enumerate(choices):
            heapq.heappush(queue, (cost + rank * step, -next(order), before.choosing(choice), None))

    enqueue(choices, options, 0, 1)
    while queue:
        cost, _, chosen, found = heapq.heappop(queue)
        if found:
            given += 1
            yield found
        if chosen in tried or len(tried) >= most * max(1, given / _MOST_ANSWERS):
            continue
        tried.append(chosen)
        try:
            data, accounts = attempt(chosen)
        except InputError as error:
            if isinstance(error, Question) and error.choices:
                # The other answer to a question of detail must not crowd out other layouts.
                enqueue(error.choices, chosen, cost, 1.5 if len(error.choices) > 4 else 3.25)
            else:
                failures.append(error)
            continue
        found = chosen, data, accounts
        heapq.heappush(queue, (cost + _oddness(data), next(order), chosen, found))
        if any(a.sense_unknown for a in accounts) and not is_minimised(data.problems[0].label):
            enqueue([{"maximize": True}], chosen, cost + (12 if given else 3.25), 0)


def _run_counts(data: Dataset) -> pd.Series:
    return data.runs.groupby(["algorithm", "problem", "dim"], dropna=False).size()


def _oddness(data: Dataset) -> float:
    """Return a cost for missing cells and uneven runs."""
    sizes = _run_counts(data)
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
    if not layouts or options.columns.keys() - {""}:
        return options
    shared = {r: t for r, t in layouts[0].items() if all(own.get(r) == t for own in layouts)}
    if not any(problem.maximize for problem in data.problems):
        shared["better"] = "lower"
    if options.maximize or options.minimize:
        shared.pop("better", None)
    stated = options.columns.get("", {})
    return options.choosing({r: shared[r] for r in _SPELT_OUT if r in shared and r not in stated})


def _changes(before: ReadOptions, after: ReadOptions) -> dict[str, Any]:
    changes = {name: new for name, new in vars(after).items() if new != getattr(before, name)}
    if after.columns or before.columns:
        changes["columns"] = columns_text(after.columns) or None
    return changes


def _worded(data: Dataset, accounts: Sequence[Account]) -> str:
    """Return what a reading compares, and what it leaves out."""

    def some(labels: Sequence[str], noun: str) -> str:
        names = [label[:24] for label in dict.fromkeys(labels)]
        return f"{counted(len(labels), noun)} ({listed(names, 2)})"

    algorithms = some([algorithm.label for algorithm in data.algorithms], "algorithm")
    problems = some([problem.label for problem in data.problems], "problem")
    sizes = _run_counts(data)
    runs = "one value each" if sizes.max() == 1 else f"{span(sizes)} runs each"
    results = listed(dict.fromkeys(account.roles["result"] for account in accounts), 2)
    sense = " or ".join(sorted({"higher" if p.maximize else "lower" for p in data.problems}))
    words = f"{algorithms} on {problems}, {runs}, from {results}; {sense} is better"
    left_out = dict.fromkeys(what for account in accounts for what in account.left_out)
    return f"{words}; without {listed(left_out, 3)}" if left_out else words
