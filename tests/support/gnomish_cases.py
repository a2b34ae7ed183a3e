"""Runs a `.gn` case. Beside the comments in `cases.py`, it may have:

# then                 ends one script and starts the next
#> line                a player types the line
# wait 5               five seconds pass
# value: 3             the next value that a script gives
# invalidates: name    the next command that a redefinition reports
"""

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure, Played
from adventure.worlds.speech import Player
from adventure.worlds.storage.row_store import RowStore


def steps_of(case):
    script = []
    for number, line in [*case.numbered(), (0, "# then")]:
        if not line.startswith(("# then", "#>", "# wait")):
            script = script or [""] * (number - 1)
            script.append(line)
            continue
        if any(text.strip() and not text.startswith("#") for text in script):
            yield "script", "\n".join(script)
        script = []
        if line.startswith("#>"):
            yield "line", line[2:].split(" # ")[0].strip()
        elif line.startswith("# wait"):
            yield "wait", int(line.split()[2])


def check_case(case, reloading):
    game = Adventure(RowStore(), Limits(), seed=1)
    said, errors, values, invalidated, now = [], [], [], [], 0
    for kind, step in steps_of(case):
        played = Played()
        if kind == "line":
            played = game.play([step], Player("U1", "Ann"), now)
        elif kind == "wait":
            played = game.fire_timers(now := now + step)
        else:
            try:
                built = game.build([Source("case.gn", step)], "C1", now)
                played.said = built.said
                values.append(built.value)
                invalidated += built.invalidated
            except GameError as error:
                errors.append(error)
        said += [line for speech in played.said for line in speech.text.split("\n")]
        errors += [error for _, error in played.faults]
        if reloading:
            game.reload()
    case.check_errors(errors)
    assert said == case.notes("says")
    assert invalidated == case.notes("invalidates")
    if case.notes("value"):
        assert [value or "nothing" for value in values] == case.notes("value")
    assert said or errors or case.notes("value"), "this case checks nothing"
