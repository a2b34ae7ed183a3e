"""The process that lexes and checks the editor's text, so that a slow or greedy game cannot hold up chat."""

import json
import os
import signal
import sys
from typing import Any

from adventure.bot.serving.subprocess_loop import answer_lines
from adventure.bot.web.editing.checking import problems
from adventure.bot.web.editing.completion import methods
from adventure.bot.web.editing.highlighting import highlight
from adventure.engines.toolkit.limits import Limits


def main() -> None:
    """Read the limits, and then answer each question about some files."""
    # Ctrl-C reaches the whole process group. The workshop decides when its children stop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(2)
    limits = Limits(**json.loads(sys.stdin.readline()))

    def answer(question: dict[str, Any]) -> object:
        files = question["files"]
        if question["job"] == "highlight":
            ((name, text),) = files.items()
            return highlight(name, text, limits)
        return problems(files, limits) if question["job"] == "check" else methods(files, limits)

    answer_lines(answer, limits)


if __name__ == "__main__":
    main()
