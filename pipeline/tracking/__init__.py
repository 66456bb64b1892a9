"""Making MLflow hold what a study folder holds; docs/reference/tracking.md has what users see.

A study has two experiments: one of single runs, and one of cells, which summarise the runs of one
algorithm on one problem. The driver only starts and stops a `Tracker`, whose `process` runs
`sync`. `records` and `overview` say what to log, `logged_runs` knows which of that
an experiment lacks, and the `writers` write it.
"""

from pipeline.tracking.location import check_tracking
from pipeline.tracking.tracker import Tracker

__all__ = ["Tracker", "check_tracking"]
