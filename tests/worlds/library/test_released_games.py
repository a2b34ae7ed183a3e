"""The adventures as they were released, before the world model. The files in `released` must never change."""

from pathlib import Path

from tests.support.bot import adventure


def test_the_released_adventures_play_as_they_did():
    done = adventure("test", Path(__file__).parent / "released")
    assert done.returncode == 0, done.stdout
    assert done.stdout.endswith("\n5 passed, 0 failed\n")
