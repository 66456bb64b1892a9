"""The text in a file's bytes, for every reader of users' files."""

import re
import unicodedata

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a]")
_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")
_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
#: What a guess chooses from. Among more code pages, a few names are too little to tell by.
_CODE_PAGES = ["cp1252", "cp1251", "gb18030"]


class NotTextError(ValueError):
    """Bytes that cannot be decoded. The message continues a sentence about the file."""


def decode(data: bytes, code_page: str | None = None) -> tuple[str, str | None]:
    """Return the tidied text with plain line ends, and its code page if that is only a guess.

    `code_page` is for a file that is not Unicode.
    """
    wide, guess = b"\0" in data, None
    is_utf_8 = data.decode(errors="ignore").encode() == data
    if not wide and is_utf_8:
        encoding = "utf_8"
    elif not wide and code_page:
        encoding = code_page
    else:
        from charset_normalizer import from_bytes

        match = from_bytes(data, cp_isolation=_WIDE if wide else _CODE_PAGES, threshold=1.0).best()
        if match is None or "\0" in str(match):
            raise NotTextError("is not a text file, or is in an unknown code page")
        encoding = match.encoding
        guess = None if wide else encoding
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise NotTextError(f"is not {encoding} in line {line}") from error
    return tidy(text).replace("\r\n", "\n").replace("\r", "\n"), guess


def tidy(text: str) -> str:
    """Remove the differences between two texts that cannot be seen."""
    if text.isascii():
        return text.replace("\x1a", "")
    return unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
