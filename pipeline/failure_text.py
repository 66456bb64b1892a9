"""Reading the stored text of a failed run: its cause, and the traceback's lines that matter."""

import re

_LAST_LINK = re.compile(
    r".*\n(?:During handling of the above exception|The above exception was the direct).*?\n", re.S
)
_FRAMES = re.compile(r"^Traceback \(most recent call last\):\n(?: .*\n)*", re.M)
_GROUP = "+ Exception Group Traceback"
_GROUP_MEMBER = re.compile(r"^ +\| (?!Traceback |Exception Group )(\S.*)", re.M)
_OWN_FRAME = re.compile(
    r'^  File ".*[/\\](?:(?:optcore|pipeline)[/\\].*|contextlib\.py)", line .*\n(?:    .*\n)*', re.M
)
_REMARK = re.compile(r" \((?:at x = |in a batch of |the run's files are kept in ).*")
_NUMBER = re.compile(r"(?<![A-Za-z\d])[-+]?\d[\d.]*(?:e[-+]?\d+)?")
_LONGEST_CAUSE = 300


def failure_cause(failure: str | None) -> str:
    """The exception with its whole message on one line, or else the text's last line."""
    lines = [" ".join(line.split()) for line in _exception(failure or "") if line.strip()]
    if not lines:
        return "The run failed."
    kind, colon, message = lines[0].partition(": ")
    if lines[-1].startswith(f"{kind.rpartition('.')[2]}{colon}{message}"[:_LONGEST_CAUSE]):
        lines = lines[-1:]  # a note that repeats the message, and says where the model failed
    cause = " ".join(lines)
    return cause if len(cause) <= _LONGEST_CAUSE else f"{cause[: _LONGEST_CAUSE - 1]}…"


def cause_pattern(cause: str) -> str:
    """What the causes of one fault have in common, though their points and numbers differ."""
    return _NUMBER.sub("#", _REMARK.sub("", cause))


def telling_lines(failure: str) -> list[str]:
    """The text without optrial's own frames, unless the fault is optrial's."""
    others = _OWN_FRAME.sub("", failure)
    if '  File "' in others:
        return others.splitlines()
    return [] if "ConfigError: " in failure else failure.splitlines()


def _exception(failure: str) -> list[str]:
    """The lines that name the last exception of a chain."""
    if earlier := _LAST_LINK.match(failure):
        failure = failure[earlier.end() :]
    if _GROUP in failure:
        return _GROUP_MEMBER.findall(failure)
    if frames := _FRAMES.search(failure):
        return failure[frames.end() :].splitlines()
    return failure.strip().splitlines()[-1:]
