"""Turning a doubt into readings to choose from, each of which has been tried and is complete."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

from optcore.wording import counted, listed, span
from stats.dataset import Dataset
from stats.errors import InputError, OfferedReading, Question, UnclearInputError
from stats.inputs.options import ReadOptions, columns_text
from stats.inputs.source import Account
from stats.inputs.vocabulary import problem_in

Attempt = Callable[[ReadOptions], tuple[Dataset, Sequence[Account]]]
_MOST_ANSWERS = 4
_MOST_ATTEMPTS = 60
_SPELT_OUT = ("algorithm", "problem", "run", "progress", "value", "better")


def with_answers(question: Question, options: ReadOptions, attempt: Attempt) -> InputError:
    """Return the refusal for a question, with the likeliest options under which the inputs read.

    A choice may raise further questions, whose choices are then tried with it.
    """
    queue: list[tuple[int, int, ReadOptions]] = []
    tried: list[ReadOptions] = [options]
    answers: dict[Any, OfferedReading] = {}
    failure: InputError | None = None

    def enqueue(asked: Question, before: ReadOptions, cost: int) -> None:
        for rank, choice in enumerate(asked.choices[:12]):
            if (chosen := before.choosing(choice)) not in tried:
                tried.append(chosen)
                heapq.heappush(
                    queue, (cost + rank * (1 if before is options else 2), -len(tried), chosen)
                )

    enqueue(question, options, 0)
    for _ in range(_MOST_ATTEMPTS):
        if not queue or len(answers) == _MOST_ANSWERS:
            break
        cost, _, chosen = heapq.heappop(queue)
        try:
            data, accounts = attempt(chosen)
        except InputError as error:
            if isinstance(error, Question) and error.choices:
                enqueue(error, chosen, cost)
            else:
                failure = failure or error
            continue
        spelt = _spelt_out(chosen, accounts, data)
        answers.setdefault(
            _numbers(data), OfferedReading(_worded(data, accounts), _changes(options, spelt))
        )
        unknown = any(account.sense_unknown for account in accounts)
        if len(answers) == 1 and unknown and not problem_in(data.problems[0].label):
            enqueue(Question("", [{"maximize": True}]), chosen, cost)
    if answers:
        return UnclearInputError(str(question), tuple(answers.values()))
    if failure:
        return InputError(f"{question}. With the likeliest layout: {failure}")
    advice = "; state the layout with --columns" if question.choices else ""
    return InputError(f"{question}{advice}")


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
    def some(labels: Sequence[str], noun: str) -> str:
        names = [label[:24] for label in dict.fromkeys(labels)]
        return f"{counted(len(labels), noun)} ({listed(names, 2)})"

    algorithms = some([algorithm.label for algorithm in data.algorithms], "algorithm")
    problems = some([problem.label for problem in data.problems], "problem")
    sizes = data.runs.groupby(["algorithm", "problem", "dim"], dropna=False).size()
    runs = "one value each" if sizes.max() == 1 else f"{span(sizes)} runs each"
    results = listed(dict.fromkeys(account.roles["result"] for account in accounts), 2)
    sense = "higher" if data.problems[0].maximize else "lower"
    return f"{algorithms} on {problems}, {runs}, from {results}; {sense} is better"
