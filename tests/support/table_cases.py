"""Runs a case of a language whose programs wait for moves. Beside the comments in `cases.py`, a case may have:

// file: name                  what follows is another file
// seats: 3                    how many play, if not the fewest that may
// plays: label                the next move
// asks: Ann: prompt [a, b]    the next decision, with or without its prompt. After the name comes "secretly" if the
                               pick is secret, or "in secret" if only the options are.
// shows: a b / c .            the board at the end
// hand: Ann: a, b             a hand at the end
// scores: 1 0                 the result

What one player is told is said as "(Ann) text".
"""

import random
import re
from dataclasses import dataclass, field

from adventure.engines.interface import Secrecy
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from tests.support.cases import mangled

NAMES = ["Ann", "Bob", "Cy", "Di", "Ed"]
_MANNERS = {Secrecy.OPEN: "", Secrecy.OPTIONS: " in secret", Secrecy.PICK: " secretly"}


def files_of(case, main):
    """Each file's name and text. It is padded, so that its line numbers are those of the file of cases."""
    files, name = {}, main
    for number, line in case.numbered():
        if line.startswith("// file: "):
            name = line.split()[2]
        else:
            lines = files.setdefault(name, [])
            lines += [""] * (number - 1 - len(lines)) + [line]
    texts = {name: "\n".join(lines) for name, lines in files.items()}
    # A case that starts by naming a file has none called *main*.
    return {name: text for name, text in texts.items() if len(texts) == 1 or re.sub(r"// case.*", "", text).strip()}


@dataclass
class _Played:
    match: Match | None = None
    said: list = field(default_factory=list)
    asked: list = field(default_factory=list)
    errors: list = field(default_factory=list)


def _ways_to_write(decision):
    who, options = NAMES[decision.seat] + _MANNERS[decision.secrecy], f"[{', '.join(decision.options)}]"
    return f"{who}: {decision.prompt} {options}", f"{who}: {options}"


def _play(engine, case, sources):
    played, dice = _Played(), Dice(1)
    try:
        rules = engine.compile(sources, Limits(steps=200_000))
    except GameError as error:
        return _Played(errors=[error])
    played.match = match = Match(rules, NAMES[: int(*case.notes("seats") or [rules.seats[0]])])
    for label in [None, *case.notes("plays")]:
        decision = None if label is None else match.state.decisions()[0]
        choice = decision.choice_for(label) if decision else 0
        assert choice is not None, _ways_to_write(decision)[0]
        try:
            played.said += match.play(decision, choice, dice, 10)
            played.asked += map(_ways_to_write, match.state.decisions())
        except GameError as error:
            played.errors.append(error)
    return played


def check_case(engine, case, files):
    """Returns the error that compiling gave, if it gave one."""
    played = _play(engine, case, [Source(*file) for file in files.items()])
    match, asks = played.match, case.notes("asks")
    case.check_errors(played.errors)
    assert [text if seat is None else f"({NAMES[seat]}) {text}" for text, seat in played.said] == case.notes("says")
    assert [note if note in ways else ways[0] for note, ways in zip(asks, played.asked, strict=False)] == asks
    for scores in case.notes("scores"):
        assert match.is_over and match.state.result().scores == tuple(map(float, scores.split()))
    for shown in case.notes("shows"):
        (board,) = match.state.copy().view(None).boards
        assert " / ".join(" ".join(cell or "." for cell in row) for row in board.rows) == shown
    for note in case.notes("hand"):
        name = note.split(":")[0]
        assert f"{name}: {', '.join(match.state.view(NAMES.index(name)).hand)}".strip() == note
    assert played.errors or any(map(case.notes, ("says", "asks", "scores", "shows"))), "this case checks nothing"
    return None if match else played.errors[0]


def check_mangled(engine, programs, seed, count):
    name = f"a{engine.extensions[0]}"
    for text in mangled([re.sub(r"//.*", "", program).strip() for program in programs], random.Random(seed), count):
        try:
            rules = engine.compile([Source(name, text)], Limits(steps=20_000))
            state = rules.start(NAMES[:1] * rules.seats[0])
            state.view(0)
            if rules.suits_bots:
                state.play_out(Dice(seed))
        except GameError as error:
            assert re.match(rf"{name}:\d+:\d+: error: ", str(error)), text
