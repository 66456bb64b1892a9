"""Makes MLflow hold what a study folder holds; docs/reference/tracking.md describes what users see.

The driver only starts and stops a `Tracker`, whose `process` imports MLflow and runs a `mirror`.
`single_runs`, `companion` and `overview` decide what to log, as `records`. A `ledger` knows which
of them an experiment lacks, and has them written through the `client` or into the `database`.
"""

from pipeline.credentials import redact
from pipeline.tracking.location import check_tracking
from pipeline.tracking.tracker import Outcome, Tracker

__all__ = ["Outcome", "Tracker", "check_tracking", "redact"]
