import pytest
from nbgrader_commands import Commands


@pytest.fixture(scope="session")
def commands(tmp_path_factory):
    commands = Commands(tmp_path_factory.mktemp("jupyter"))
    yield commands
    commands.close()
