import pytest

from tests.agenda.weeks import ordinary, rendered


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """The ordinary week, rendered once."""
    return rendered(tmp_path_factory.mktemp("ordinary"), *ordinary())
