"""The adventures as they were released, before the world model. The files in `released` must never change."""

import re
from pathlib import Path

from tests.support.bot import adventure


def in_todays_words(transcript):
    """Tic-tac-toe, which one of them holds, is told in fewer words. What was typed at it stays as it was."""
    transcript = re.sub(r"(?m)^State: turn .\n|: x scores \d+ and o scores \d+", "", transcript)
    return re.sub(r"(?<!> )mark ([abc]) ([123])", r"\1\2", transcript)


def test_the_released_adventures_play_as_they_did(tmp_path):
    for path in (Path(__file__).parent / "released").iterdir():
        text = path.read_text(encoding="utf-8")
        (tmp_path / path.name).write_text(in_todays_words(text) if path.suffix == ".transcript" else text, "utf-8")
    done = adventure("test", tmp_path)
    assert done.returncode == 0, done.stdout
    assert done.stdout.endswith("\n5 passed, 0 failed\n")
