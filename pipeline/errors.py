"""The errors that reach the user as one line, without a traceback."""

import sys

from pipeline.credentials import redact


class StudyError(Exception):
    """The study cannot go on for a reason outside its configuration: disk, cluster or server.

    The message is one line that names the cause and, where there is one, the way out.
    Mistakes in the configuration itself are ``optcore.ConfigError``.
    """


def unencodable(error: UnicodeEncodeError) -> str:
    """One line about a name that the locale's encoding cannot hold, or could not decode."""
    text = redact(error.object)[:200]
    encoding = sys.getfilesystemencoding()
    if encoding == "utf-8":
        return f"{text!a} is not valid UTF-8; rename it"
    return (
        f"this locale's encoding, {encoding}, cannot hold {text!a}; "
        "set PYTHONUTF8=1, or a UTF-8 locale such as LC_ALL=C.UTF-8"
    )
