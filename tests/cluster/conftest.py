import re
from pathlib import Path

import pytest

from tests.cluster.cluster import Cluster
from tests.cluster.lab import Lab, why_not


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.cluster)


@pytest.fixture(scope="module")
def lab():
    if reason := why_not():
        pytest.skip(reason)
    with Lab() as made:
        yield made


@pytest.fixture
def cluster(lab, request):
    return Cluster(lab, re.sub(r"\W", "-", request.node.name)[-40:])
