"""Turning what MLflow and the libraries under it raise into a few words for the user."""

import re

from optcore.wording import one_line
from pipeline.credentials import redact
from pipeline.errors import StudyError, unencodable

_REFUSED = "it refuses access; check the credentials in tracking.uri, or "

# MLflow wraps most errors in one class and keeps only their text, so the text is what we go by.
_CAUSES = {
    r"Invalid Host header": "it refuses this host name; see `mlflow server --allowed-hosts`",
    r"error code 40[13]\b|\b40[13] Client Error|UNAUTHENTICATED|PERMISSION_DENIED": (
        _REFUSED + "MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD"
    ),
    r"authentication failed|no password supp|FATAL: +role": _REFUSED + "PGUSER and PGPASSWORD",
    r"FATAL: +database .* does not exist": "there is no such database; make it with `createdb`",
    r"character varying\((200|256)\)": "the path of the study's folder is too long for it",
    r"error code 404\b|not in a valid JSON": "something answers there, but it is not MLflow",
    r"error code 413\b|\b413 Client Error": "it, or a proxy before it, refuses a file as too large",
    r"SSLError": "the TLS connection failed; check http or https, and the certificate",
    r"NameResolutionError|translate host": "it is unreachable (unknown host name)",
    r"Connection refused|actively refused": "it is unreachable (connection refused)",
    r"timed out|timeout ex": "it is unreachable (no answer in time)",
    r"NewConnectionError|ProxyError": "it is unreachable (no route to it)",
    r"Connection aborted|Connection broken|server closed the": "it closed the connection",
    r"error code (429|5\d\d)\b|\b5\d\d Server Error": "it answers with a server error",
    r"database is locked": "another program has locked it",
    r"not a database|disk image is malformed": "it is damaged or no database; move it away",
    r"unable to open database file": "it is unreadable, or its folder cannot be written to",
    r"disk is full|No space left": "the disk is full",
}


def is_forbidden(error: Exception) -> bool:
    """Whether a server knows the user, and denies them this one thing."""
    return bool(re.search(r"error code 403\b|PERMISSION_DENIED", str(error)))


def explain(error: Exception) -> str:
    """The cause of `error` in a few words, without credentials."""
    if isinstance(error, ImportError) and error.name:
        return f"this machine lacks the package {re.sub('botocore.*', 'boto3', error.name)}"
    if isinstance(error, UnicodeEncodeError):
        return unencodable(error)
    for pattern, cause in _CAUSES.items():
        if re.search(pattern, str(error)) and not isinstance(error, StudyError):
            return cause
    return redact(one_line(error))[:400].rstrip(".")
