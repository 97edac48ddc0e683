import pytest
from harness import course_server
from sample_course import write_course


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    return write_course(tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="module")
def server(sample):
    with course_server(notebooks=sample) as running:
        yield running
