"""Finding the way of calling code under which it runs, and searches the box that it is given."""

import sys
from collections.abc import Iterator

from optcore.algorithms.adapters.inspection.roles import BOX_ROLES
from optcore.algorithms.adapters.spec import COMPETITION_CUBE, USUAL_CUBE, Convention, Setup
from optcore.algorithms.adapters.trial.boxes import WIDE_BOX, box_searched
from optcore.algorithms.adapters.trial.probes import Probe
from optcore.algorithms.adapters.trial.subject import Subject
from optcore.wording import listed

_Tried = tuple[Convention, Probe]


def working_convention(subject: Subject, recast: tuple[tuple[str, str], ...] = ()) -> Convention:
    """Return the first convention that works, or fail as the one did that got furthest."""
    setup, failures, working = subject.setup, [], []
    for method in _methods(setup):
        plain = Convention(method=method, columns=bool(setup.columns), recast=recast)
        for variant in _variants(setup, plain):
            convention, run = _with_box(subject, variant)
            if not run.error:
                working.append((convention, run))
                break
            failures.append(run)
    if not working:
        error = max(failures, key=_reach).error
        assert error is not None
        subject.fail(error)
    most = max(len(run.points) for _, run in working)
    searching = [(convention, run) for convention, run in working if 2 * len(run.points) > most]
    if len(searching) > 1:
        names = [convention.method for convention, _ in searching]
        subject.refuse(f"searches in each of {listed(names)}; choose one, as in method={names[0]}")
    convention, run = searching[0]
    subject.allow_for(run.largest_batch)
    return convention


def _reach(run: Probe) -> tuple[bool, int]:
    """How far a failed run got. Points from a misread box are no sign of that."""
    return len(run.points) > 0 and run.knows_box, len(run.points)


def constraint_forms(setup: Setup) -> list[str]:
    """Return the ways in which the code's language may take constraints, likeliest first."""
    if setup.spec.form == "matlab":
        return ["transposed", "pair"] if setup.spec.code.stand_ins else ["pair", "transposed"]
    return ["array", "pair", "list"] if setup.spec.form in ("function", "ask_tell") else ["pair"]


def _methods(setup: Setup) -> tuple[str, ...]:
    if setup.method:
        return (setup.method,)
    methods = setup.spec.code.methods if setup.spec.form == "function" else ()
    return methods if len(methods) > 1 else ("",)


def _variants(setup: Setup, plain: Convention) -> Iterator[Convention]:
    """The reading that names suggest, and then each that differs from it in one respect."""
    first, *others = constraint_forms(setup)
    plain = plain.but(constraint_form=first)
    yield plain
    if len(objectives := setup.names("objective")) > 1:
        yield from (plain.but(recast=((name, "unused"),)) for name in objectives)
    if setup.takes("start", "members"):
        yield plain.but(column_start=True)
    if _uses_torch(setup):
        yield plain.but(single_tensors=True)
    if setup.takes("constraints", "equalities") or first == "transposed":
        yield from (plain.but(constraint_form=form) for form in others)


def _uses_torch(setup: Setup) -> bool:
    is_python = setup.spec.form in ("function", "ask_tell")
    return is_python and "torch" in sys.modules and "torch" in setup.spec.code.mentioned


def _forms_of_bounds(setup: Setup, plain: Convention) -> list[Convention]:
    forms = ["arrays"]
    if setup.names(*BOX_ROLES):
        forms.append("columns" if setup.spec.form == "matlab" else "lists")
        if setup.names("bounds"):
            forms.insert(1, "sides")
    if _uses_torch(setup):
        forms.append("tensors")
    even = ["numbers", *forms] if setup.names(*BOX_ROLES) else forms
    return [plain.but(bounds=form) for form in forms] + [
        plain.but(bounds=form, even=True) for form in even
    ]


def _with_box(subject: Subject, plain: Convention) -> _Tried:
    """Hand over the box in each form, and failing that, find the one that the code assumes."""
    setup = subject.setup
    fixed = setup.box or ((0.0, 1.0) if setup.takes("step") else None)  # A step is one number.
    is_told = setup.takes(*BOX_ROLES, "start", "members")
    tried: list[_Tried] = []
    broadcast: list[_Tried] = []
    for candidate in _forms_of_bounds(setup, plain) if fixed or is_told else ():
        tried.append(_with_axes(subject, candidate.but(box=fixed)))
        run = tried[-1][1]
        if not run.error and (fixed or run.knows_box or setup.takes("start")):
            if not run.is_broadcast:
                return tried[-1]
            broadcast.append(tried[-1])
    running = [pair for pair in tried if not pair[1].error]
    running = [pair for pair in running if not pair[1].is_broadcast] or running
    if broadcast and running[0][1].is_broadcast:  # Under every form, so the code itself does that.
        return broadcast[0]
    if tried and not running:
        return max(tried, key=lambda pair: _reach(pair[1]))

    wide, run = _with_axes(subject, (running[0][0] if running else plain).but(box=WIDE_BOX))
    box = None if run.error else box_searched(subject, wide)
    if box == WIDE_BOX:  # It reads its box, and needs one that is centred on 0.
        box = COMPETITION_CUBE if is_told else USUAL_CUBE
    elif box and is_told and not run.starts_as(subject.run(wide.but(box=box))):
        box = None  # Its range follows from the bounds, so it assumes none.
    if is_told:
        found = _with_axes(subject, wide.but(box=box, even=False)) if box else running[0]
        return found if not found[1].error and found[1].knows_box else running[0]
    if box := box or setup.spec.assumed_box:
        return _with_axes(subject, wide.but(box=box))
    if run.error:
        return wide, run
    subject.refuse(
        "takes no bounds, and its points do not show which range it assumes; say that, as in "
        "box=100 for [-100, 100], or name its bounds, as in arguments={NAME: lower, NAME: upper}"
    )


def _with_axes(subject: Subject, convention: Convention) -> _Tried:
    """Run the code, and settle whether a square batch has its points in rows or in columns."""
    setup, run = subject.setup, subject.run(convention)
    if setup.columns is not None:
        return convention, run
    columns = run.observed.columns
    if columns is None and run.observed.square and setup.population and setup.takes("population"):
        larger = subject.changed(population=setup.population + 2)
        columns = subject.run(convention, setup=larger).observed.columns
    if columns is not None:
        convention = convention.but(columns=columns)
        return convention, subject.run(convention) if run.observed.square else run
    if not run.observed.square:
        return convention, run
    readings = [convention.but(columns=False), convention.but(columns=True)]
    runs = list(map(subject.run, readings))
    marks = [(not run.error, not run.error and run.knows_box) for run in runs]
    if marks[0] != marks[1] or not marks[0][0]:
        best = 1 if marks[1] > marks[0] else 0
        return readings[best], runs[best]
    length = subject.lengths[-1]
    progress = [
        [subject.run_or_fail(reading, seed, length=length).progress for seed in (1, 2, 3)]
        for reading in readings
    ]
    for best in (0, 1):
        if min(progress[best]) > max(0.3, *progress[1 - best]):
            return readings[best], runs[best]
    if max(map(max, progress)) > 0.3 and marks[0][1]:
        subject.refuse(
            f"asks for {subject.dim} points of {subject.dim} variables at once, and does not show "
            "whether they are rows or columns; set columns=true or columns=false"
        )
    return readings[0], runs[0]
