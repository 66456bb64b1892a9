"""MLflow's tables, and the SQL that reads and writes them in SQLite and PostgreSQL."""

from pipeline.tracking.records.record import DIGEST_TAG, FILES_TAG, KILLED, RUN_TAG, RUNNING

_METRIC = "run_uuid, key, value, is_nan, timestamp, step"
#: The tables of a run. These are all their columns, but for `runs.deleted_time`.
COLUMNS = {
    "runs": "run_uuid, name, experiment_id, user_id, status, start_time, end_time, artifact_uri, "
    "lifecycle_stage, source_type, source_name, source_version, entry_point_name",
    **dict.fromkeys(("tags", "params"), "run_uuid, key, value"),
    **dict.fromkeys(("metrics", "latest_metrics"), _METRIC),
}
NEW_RUN = ("active", "UNKNOWN", "", "", "")  # the last five columns of `runs`

SELECT_REVISION = "SELECT version_num FROM alembic_version"

SELECT_EXPERIMENTS = """
    SELECT experiment_id, name, artifact_location, lifecycle_stage, creation_time FROM experiments
    WHERE workspace = 'default' AND """
NAMED = "name = :name"
TAGGED = """experiment_id IN (
    SELECT experiment_id FROM experiment_tags WHERE key = :key AND value LIKE :pattern)"""
SELECT_EXPERIMENT_TAGS = "SELECT key, value FROM experiment_tags WHERE experiment_id = :id"
INSERT_EXPERIMENT = """
    INSERT INTO experiments
        (name, artifact_location, lifecycle_stage, creation_time, last_update_time)
    VALUES (:name, :files, 'active', :now, :now)"""
SET_EXPERIMENT_TAG = """
    INSERT INTO experiment_tags (experiment_id, key, value) VALUES (:id, :key, :value)
    ON CONFLICT (key, experiment_id) DO UPDATE SET value = excluded.value"""
MOVE_DEFAULT_EXPERIMENT = "UPDATE experiments SET artifact_location = ? WHERE experiment_id = 0"
MOVE_ARTIFACTS = (
    "UPDATE runs SET artifact_uri = replace(artifact_uri, :old, :new) WHERE experiment_id = :id",
    "UPDATE experiments SET artifact_location = :new WHERE experiment_id = :id",
)

SELECT_LOGGED = f"""
    SELECT run.value, coalesce(digest.value, ''), runs.run_uuid, name, status, end_time,
        files.key IS NOT NULL
    FROM runs
    JOIN tags AS run ON run.run_uuid = runs.run_uuid AND run.key = '{RUN_TAG}'
    LEFT JOIN tags AS digest ON digest.run_uuid = runs.run_uuid AND digest.key = '{DIGEST_TAG}'
    LEFT JOIN tags AS files ON files.run_uuid = runs.run_uuid AND files.key = '{FILES_TAG}'
    WHERE experiment_id = :id AND lifecycle_stage = 'active'
        AND run.value LIKE :tag AND status LIKE :status"""
SET_TAG = """
    INSERT INTO tags (run_uuid, key, value) VALUES (:run, :key, :value)
    ON CONFLICT (key, run_uuid) DO UPDATE SET value = excluded.value"""
_NEW_METRIC = f"({_METRIC}) VALUES (:run, :key, :value, :is_nan, :time, 0)"
SET_METRIC = (
    f"INSERT INTO metrics {_NEW_METRIC} ON CONFLICT DO NOTHING",
    f"""INSERT INTO latest_metrics {_NEW_METRIC} ON CONFLICT (key, run_uuid) DO UPDATE
    SET value = excluded.value, is_nan = excluded.is_nan, timestamp = excluded.timestamp""",
)
RENAME_RUN = "UPDATE runs SET name = :name WHERE run_uuid = :run"
DELETE_RUN = f"""
    UPDATE runs SET lifecycle_stage = 'deleted', deleted_time = :now,
        status = CASE status WHEN '{RUNNING}' THEN '{KILLED}' ELSE status END
    WHERE run_uuid = :run"""
