"""The columns of a stored run."""

from collections.abc import Sequence

import pyarrow as pa

OK = "ok"
FAILED = "failed"

_FLOATS = pa.list_(pa.float64())

#: A run is identified by ``(key, seed)``. Labels are those in force when it was computed.
FIRST_SCHEMA = pa.schema(
    [
        ("key", pa.string()),
        ("seed", pa.int64()),
        ("algorithm", pa.string()),
        ("algorithm_id", pa.string()),
        ("settings", pa.string()),
        ("revision", pa.string()),
        ("problem", pa.string()),
        ("dim", pa.int64()),
        ("budget", pa.int64()),
        ("constraint_handler", pa.string()),
        ("status", pa.string()),
        ("best", pa.float64()),
        ("error", pa.float64()),
        ("feasible", pa.bool_()),
        ("violation", pa.float64()),
        ("evaluations", pa.int64()),
        ("last_improvement", pa.int64()),
        ("seconds", pa.float64()),
        ("finished", pa.float64()),
        ("x", _FLOATS),
        ("trace_evaluations", pa.list_(pa.int64())),
        ("trace_best", _FLOATS),
        ("trace_violation", _FLOATS),
        ("trace_mean_fitness", _FLOATS),
        ("trace_diversity", _FLOATS),
        ("failure", pa.string()),
    ]
)

#: Later versions add columns, which are null for the runs of earlier ones.
SCHEMA = pa.schema(
    [
        *FIRST_SCHEMA,
        # Version 2
        ("optimum", pa.float64()),
        ("outside_box", pa.int64()),
        ("failed_evaluations", pa.int64()),
        ("iterations", pa.int64()),
        ("value_changed", pa.string()),
        ("g", _FLOATS),
        ("host", pa.string()),
        ("cpu", pa.string()),
        ("rounding", pa.string()),
        # Version 3
        ("problem_revision", pa.string()),
        ("packages", pa.string()),
        ("dependencies", pa.string()),
        ("round", pa.string()),
        ("alone", pa.bool_()),
        ("first_population_only", pa.bool_()),
    ]
)


def with_columns(table: pa.Table, names: Sequence[str] = SCHEMA.names) -> pa.Table:
    """These columns of stored rows, with nulls for those that their version lacked."""
    schema = pa.schema(map(SCHEMA.field, names))
    present = set(table.column_names)
    return pa.table(
        [table[f.name] if f.name in present else pa.nulls(len(table), f.type) for f in schema],
        schema=schema,
    )
