import os

import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support.bot import Bot  # noqa: E402
from tests.support.stand_in import StandIn  # noqa: E402

# Nothing listens on this port, so a test that forgets the stand-in fails without leaving the machine.
NOWHERE = "http://127.0.0.1:9"


@pytest.fixture(autouse=True, scope="session")
def _sealed_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.upper().endswith("_PROXY") or name.startswith(("SLACK_", "GITHUB_", "ADVENTURE_", "DATABASE_")):
                patch.delenv(name)
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        patch.setenv("SLACK_API_URL", NOWHERE)
        patch.setenv("GITHUB_API_URL", NOWHERE)
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data")))
        # Away from the checkout, whose .env may hold real tokens.
        patch.chdir(tmp_path_factory.mktemp("cwd"))
        yield


@pytest.fixture(scope="session")
def slack(tmp_path_factory):
    """A stand-in for Slack, with one bot running against it. Tests keep apart by making their own channels."""
    with StandIn() as stand_in, Bot(stand_in, tmp_path_factory.mktemp("bot"), ADVENTURE_ADMINS="UADMIN"):
        yield stand_in


@pytest.fixture
def own_slack():
    """A stand-in with no bot, for tests that start and stop their own."""
    with StandIn() as stand_in:
        yield stand_in
