"""The format of a study folder, and how to read it; docs/reference/storage.md describes it.

It lives here because both the statistics and the pipeline, which writes it, need it.
"""

from stats.errors import InputError


class StoreError(InputError):
    """A study folder is damaged, or of a newer format. The message says how to go on."""
