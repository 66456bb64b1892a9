"""Keeping secrets out of everything that is printed or stored.

A secret is a URI's credentials, or a value that ``${oc.env:NAME}`` gives to a user's code.
"""

import re
from urllib.parse import quote, quote_plus, unquote

# People leave "@", "/", "#" and spaces in passwords unescaped, so credentials reach to the last
# "@": of the text if that is one URI, else of the word. "sqlite:///a@b" is a path, and is kept.
_WHOLE_URI = re.compile(r"\A([A-Za-z][\w+.-]*://)(?!/)(.*)@(?=\S*\Z)")
_URI_IN_TEXT = re.compile(r"(?<=://)(?!/)\S*@")
_SECRET_QUERY = re.compile(
    r"([?&;][\w.-]{0,40}(?:password|passwd|pwd|token|secret|key|signature)=)[^\s&;'\"]+", re.I
)
# Stricter than those: what these match must not tell two addresses apart, as a port would.
_PASSWORD = re.compile(r"(://[^/:@\s]*:)(?!\d+(?:[/\s]|\Z))((?:(?!://).)*)(?=@)")
_PASSWORD_QUERY = re.compile(r"([?&;](?:password|passwd|pwd)=)([^\s&;'\"]+)", re.I)

_URL_IN_FILE = re.compile(rb"://[^\x00-\x20'\"`<>]+")
_PLACEHOLDER = re.compile(r"\{[^{}]*(\}|\Z)|\A(\$\w+|%(\(\w+\))?s|\*+)\Z")

_SHORTEST_SECRET = 4  # anything shorter stands in any text by chance

#: The secrets of the study in hand, each with what is written in its place.
_secrets: dict[str, str] = {}


def redact(text: str) -> str:
    """``text`` without the study's secrets, and without the user names, passwords and secret query
    values of its URIs."""
    return conceal(without_credentials(text))


def without_credentials(text: str) -> str:
    text = _URI_IN_TEXT.sub("", _WHOLE_URI.sub(r"\1", text))
    return _SECRET_QUERY.sub(r"\1***", text)


def split_credentials(uri: str) -> tuple[str, list[str]]:
    """The bare URI, and what stood before its ``@``: nothing, one word, or user and password."""
    match = _WHOLE_URI.match(uri)
    if not match:
        return uri, []
    return match[1] + uri[match.end() :], [unquote(word) for word in match[2].split(":", 1)]


def passwords_in(text: str) -> list[str]:
    if "://" not in text:
        return []
    return [match[2] for rule in (_PASSWORD, _PASSWORD_QUERY) for match in rule.finditer(text)]


def written_passwords(content: bytes | bytearray) -> list[str]:
    """The passwords and tokens of the URLs in a file, apart from fields such as ``{password}``."""
    found = []
    for url in (match[0].decode("latin-1") for match in _URL_IN_FILE.finditer(content)):
        found += passwords_in(url)
        found += [match[0].removeprefix(match[1]) for match in _SECRET_QUERY.finditer(url)]
    return [password for password in found if password and not _PLACEHOLDER.search(password)]


def without_passwords(text: str) -> str:
    if "://" not in text:
        return text
    return _PASSWORD_QUERY.sub(r"\1", _PASSWORD.sub(r"\1", text))


def forget_secrets() -> None:
    """Forget the secrets of the study before."""
    _secrets.clear()


def keep_secret(secret: str, stand_in: str) -> None:
    """Have `conceal` replace a secret, also as `repr` and URLs spell it."""
    if len(secret) >= _SHORTEST_SECRET:
        for form in (secret, repr(secret)[1:-1], quote(secret, ""), quote_plus(secret)):
            _secrets.setdefault(form, stand_in)


def known_secrets() -> dict[str, str]:
    """Each of the study's secrets, in each spelling, with its stand-in."""
    return dict(_secrets)


def conceal(text: str) -> str:
    """``text`` with the stand-in of each of the study's secrets."""
    if not _secrets:
        return text
    kept = dict(zip(_secrets.values(), _secrets.values(), strict=True)) | _secrets
    pattern = "|".join(map(re.escape, sorted(kept, key=len, reverse=True)))
    return re.sub(pattern, lambda match: kept[match[0]], text)


def reveal(text: str) -> str:
    """The inverse of `conceal`, for values from the environment."""
    for secret, stand_in in _secrets.items():
        if stand_in.startswith("${"):
            text = text.replace(stand_in, secret)
    return text
