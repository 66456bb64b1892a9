from tests.pipeline.tracking.conftest import client_settings, empty_database, root  # noqa: F401
