"""Turning a doubt into at most four offers, each of which has been tried.

An offer is a complete reading, or a step: it settles the table or the column of results, and
leads to a further question. Where there are more than four, the last leads to the next ones.
"""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields
from itertools import count, islice
from typing import Any

from optcore.wording import counted, listed, span
from stats.dataset import Dataset
from stats.errors import InputError, OfferedReading, Question, UnclearInputError
from stats.inputs.options import ReadOptions, columns_text
from stats.inputs.vocabulary import is_minimised
from stats.joining.source import Account

Attempt = Callable[[ReadOptions], tuple[Dataset, Sequence[Account]]]
_MOST_ANSWERS = 4
_STEPS = {"table": "only the table {}", "value": "the results are in {}"}
_SPELT_OUT = ("algorithm", "problem", "run", "progress", "value", "better")


def with_answers(
    question: Question, options: ReadOptions, attempt: Attempt, attempts: int, sampled: bool
) -> InputError:
    """Return the refusal for a question, with the offers that follow those already declined.

    `sampled` says that the attempts read only some rows of a long table.
    """
    search, end = _Search(options, attempt, sampled), options.declined + _MOST_ANSWERS
    offers = list(islice(search.offers(question, attempts), options.declined, end + 1))
    if len(offers) > _MOST_ANSWERS:
        more = columns_text(options.choosing({"declined": str(end - 1)}).columns)
        offers[_MOST_ANSWERS - 1 :] = [OfferedReading("none of these: ask on", {"columns": more})]
    if offers:
        return UnclearInputError(str(question), offers)
    if search.failure:
        return InputError(f"{question}. With the likeliest layout: {search.failure}")
    advice = "; state the layout with --columns" if question.choices else ""
    return InputError(f"{question}{advice}")


class _Search:
    """Tries the choices of a question, and those of the questions that they raise in turn.

    The cost of a reading is the sum of its choices' ranks, and more if its results look odd.
    """

    def __init__(self, options: ReadOptions, attempt: Attempt, sampled: bool) -> None:
        self._options, self._attempt = options, attempt
        self._opening = "in a sample of the rows, " if sampled else ""
        self._queue: list[tuple[float, int, ReadOptions]] = []
        self._found: list[tuple[float, int, Any, OfferedReading]] = []
        self._tried, self._order = [options.choosing({})], count()
        self._offered: set[Any] = set()
        self.failure: InputError | None = None

    def offers(self, question: Question, attempts: int) -> Iterator[OfferedReading]:
        """Yield the likeliest readings, then the steps, and then all other readings."""
        self._enqueue(question.choices, self._options, 0, 1)
        readings = self._readings(attempts)
        yield from islice(readings, _MOST_ANSWERS)
        for step in question.steps:
            chosen, found, self._found = self._options.choosing(step), self._found, []
            if further := self._try(chosen, 0):
                ahead = _Search(chosen, self._attempt, False).offers(further, attempts // 3)
                for first in islice(ahead, 1):  # a step that leads nowhere is not offered
                    what = _STEPS[role := list(step)[-1]].format(step[role][:60])
                    words = f"{what}: ask on, starting with {first.words}"
                    yield OfferedReading(words, _changes(self._options, chosen))
            yield from self._best()
            self._found = found
        yield from readings

    def _readings(self, attempts: int) -> Iterator[OfferedReading]:
        while self._queue or self._found:
            spent = len(self._tried) > attempts * (1 + len(self._offered) // (_MOST_ANSWERS + 1))
            if self._found and (spent or not self._queue or self._found[0][0] <= self._queue[0][0]):
                yield from self._best()
            elif spent:
                return
            else:
                cost, _, chosen = heapq.heappop(self._queue)
                if chosen not in self._tried and (further := self._try(chosen, cost)):
                    # The other answer to a question of detail must not crowd out other layouts.
                    step = 1.5 if len(further.choices) > 4 else 3.25
                    self._enqueue(further.choices, chosen, cost, step)

    def _best(self) -> Iterator[OfferedReading]:
        """Yield the cheapest reading that was found, unless one with its numbers was offered."""
        if self._found and (best := heapq.heappop(self._found))[2] not in self._offered:
            self._offered.add(best[2])
            yield best[3]

    def _enqueue(
        self, choices: Sequence[Mapping[str, Any]], before: ReadOptions, cost: float, step: float
    ) -> None:
        for rank, choice in enumerate(choices):
            entry = cost + rank * step, -next(self._order), before.choosing(choice)
            heapq.heappush(self._queue, entry)

    def _try(self, chosen: ReadOptions, cost: float) -> Question | None:
        """Keep the reading under these options, or return the question that they raise."""
        self._tried.append(chosen)
        try:
            data, accounts = self._attempt(chosen)
        except InputError as error:
            if isinstance(error, Question) and error.choices:
                return error
            self.failure = self.failure or error
            return None
        if any(a.sense_unknown for a in accounts) and not is_minimised(data.problems[0].label):
            later = 12 if self._found or self._offered else 3.25
            self._enqueue([{"maximize": True}], chosen, cost + later, 0)
        changes = _changes(self._options, _spelt_out(chosen, accounts, data))
        answer = OfferedReading(self._opening + _worded(data, accounts), changes)
        entry = cost + _oddness(data), next(self._order), _numbers(data), answer
        heapq.heappush(self._found, entry)
        return None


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
    restated = after.columns or before.columns
    return changes | ({"columns": columns_text(after.columns) or None} if restated else {})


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
