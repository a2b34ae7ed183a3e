"""Runs a case of a language whose programs wait for moves. Beside the comments in `cases.py`, a case may have:

// file: name                  what follows is another file
// seats: 3                    how many play, if not the fewest that may
// plays: label                the next move, by the first seat that is asked
// plays: (Bob) label          the next move, by Bob
// asks: Ann: prompt [a, b]    the next decision, with or without its prompt
// open: Ann: [a] | Bob: [b]   all the decisions that are open after the `plays` above this line, each as in `asks`
// shows: a b / c .            an onlooker's boards at the end, with " | " between them and "title: " before a named one
// shows: (Ann) a b | Sea: c   the boards that Ann sees
// hand: Ann: a, b             a hand at the end
// teams: Red: Ann, Cy | Blue: Bob     the teams at the end
// out: Ann, Bob               the seats that are out at the end
// scores: 1 0                 the result
// rules: text                 the next line of `how_to_play`
// has secrets: yes            or no
// suits bots: yes             or no

In a decision, the name may be followed by "secretly" (the options and the pick are secret), "in secret" (only the
options are), "by ballot" (only the pick is) or "anonymously". Free text has no options: []. After the options come
" default a" and " within 30s", if it has them. " picks 3" may be added last.

What one player is told is said as "(Ann) text".
"""

import random
import re
from dataclasses import dataclass, field
from itertools import zip_longest

from adventure.engines.interface import Secrecy
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from tests.support.cases import mangled

NAMES = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ida", "Jo", "Kit", "Lou"]
_MANNERS = {Secrecy.OPEN: "", Secrecy.OPTIONS: " in secret", Secrecy.PICK: " secretly", Secrecy.BALLOT: " by ballot"}
_CHECKS = "says", "asks", "open", "scores", "shows", "hand", "teams", "out", "rules", "has secrets", "suits bots"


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
    who = NAMES[decision.seat] + (" anonymously" if decision.is_anonymous else _MANNERS[decision.secrecy])
    options = f"[{', '.join(decision.options)}]"
    if decision.default is not None:
        options += f" default {decision.label_of(decision.default)}"
    if decision.seconds is not None:
        options += f" within {decision.seconds:g}s"
    ways = f"{who}: {decision.prompt} {options}", f"{who}: {options}"
    return *ways, *(f"{way} picks {decision.picks}" for way in ways)


def _as_noted(notes, asked):
    """The decisions, each written as its note has it if that is right."""
    return [note if note in ways else ways[0] for note, ways in zip_longest(notes, asked) if ways]


def _seat_and_rest(note):
    """The seat of a note that starts "(Bob) ", or None."""
    found = re.match(rf"\(({'|'.join(NAMES)})\)(?: |$)", note)
    return (NAMES.index(found[1]), note[found.end() :]) if found else (None, note)


def _move(match, note):
    seat, label = _seat_and_rest(note)
    decision = match.state.decisions()[0] if seat is None else match.decision_of(seat)
    assert decision, f"{NAMES[seat]} is not asked"
    choice = decision.choice_for(label)
    assert choice is not None, _ways_to_write(decision)[0]
    return decision, choice


def _play(engine, case, sources):
    played, dice = _Played(), Dice(1)
    try:
        rules = engine.compile(sources, Limits(steps=200_000))
    except GameError as error:
        return _Played(errors=[error])
    played.match = match = Match(rules, NAMES[: int(*case.notes("seats") or [rules.seats[0]])])
    steps = [found.groups("") for line in case.lines if (found := re.search(r"// (plays|open):(?: (.*))?$", line))]
    for word, note in [("begins", ""), *steps]:
        if word == "open":
            notes = note.split(" | ") if note else []
            assert _as_noted(notes, map(_ways_to_write, match.state.decisions())) == notes
            continue
        decision, choice = _move(match, note) if word == "plays" else (None, 0)
        try:
            played.said += match.play(decision, choice, dice, 10)
            played.asked += map(_ways_to_write, match.state.decisions())
        except GameError as error:
            played.errors.append(error)
    return played


def _written(board, with_title):
    cells = " / ".join(" ".join(cell or "." for cell in row) for row in board.rows)
    return f"{board.title}: {cells}" if board.title and with_title else cells


def _names(seats):
    return ", ".join(NAMES[seat] for seat in seats)


def _check_the_end(case, match):
    state, rules = match.state, match.rules
    for scores in case.notes("scores"):
        assert match.is_over and state.result().scores == tuple(map(float, scores.split()))
    for seat, shown in map(_seat_and_rest, case.notes("shows")):
        boards = state.copy().view(seat).boards
        assert " | ".join(_written(board, ": " in shown) for board in boards) == shown
    for note in case.notes("hand"):
        name = note.split(":")[0]
        assert f"{name}: {', '.join(state.view(NAMES.index(name)).hand)}".strip() == note
    for note in case.notes("teams"):
        assert " | ".join(f"{name}: {_names(seats)}" for name, seats in state.declared_teams()) == note
    for note in case.notes("out"):
        assert _names(sorted(state.seats_out())) == note
    if lines := case.notes("rules"):
        assert rules.how_to_play.splitlines() == lines
    for word, value in ("has secrets", rules.has_secrets), ("suits bots", rules.suits_bots):
        assert case.notes(word) in ([], ["yes" if value else "no"]), word


def check_case(engine, case, files):
    """Returns the error that compiling gave, if it gave one."""
    played = _play(engine, case, [Source(*file) for file in files.items()])
    asks = case.notes("asks")
    case.check_errors(played.errors)
    assert [text if seat is None else f"({NAMES[seat]}) {text}" for text, seat in played.said] == case.notes("says")
    assert _as_noted(asks, played.asked[: len(asks)]) == asks
    assert played.errors or any(map(case.notes, _CHECKS)), "this case checks nothing"
    if not played.match:
        return played.errors[0]
    _check_the_end(case, played.match)
    return None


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
