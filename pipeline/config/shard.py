"""The key ``shard``, which chooses one part of a study to compute."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from optcore.errors import ConfigError

MAX_SHARDS = 100_000


class Shard(NamedTuple):
    """One of `total` parts of a study. They are numbered from 1."""

    number: int
    total: int

    def __str__(self) -> str:
        return f"{self.number}/{self.total}"

    def folder_beside(self, study: Path) -> Path:
        """The folder that it gets by default, given that of the whole study."""
        name = f"{self.number:0{len(str(self.total))}}-of-{self.total}"
        return study.parent / f"{study.name}-shards" / name


def read_shard(value: Any) -> Shard | None:
    """Read ``3/10``, or null for the whole study."""
    if value is None:
        return None
    written = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", str(value))
    if not written:
        raise ConfigError(
            f"shard must be a part and the number of parts, as in 3/10, not {value!r}"
        )
    shard = Shard(int(written[1]), int(written[2]))
    if not 1 <= shard.total <= MAX_SHARDS:
        raise ConfigError(f"shard={shard}: the number of parts must be 1 to {MAX_SHARDS:,}")
    if not 1 <= shard.number <= shard.total:
        raise ConfigError(f"there is no shard {shard}; the parts are numbered 1 to {shard.total}")
    return shard
