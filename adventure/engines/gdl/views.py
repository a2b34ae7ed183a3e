"""A state's facts as a board and a list."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress

from adventure.engines.boards import Board
from adventure.engines.gdl.checker import Program
from adventure.engines.gdl.runtime import Solver
from adventure.engines.gdl.syntax import BASE, DOES, INIT, LEGAL, NEXT, TRUE, Fact, Literal, Term, Variable, in_words
from adventure.engines.gdl.wording import Wording
from adventure.engines.interface import View
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.files import in_name_order

_WIDEST = 30
_LONGEST_LIST = 1500
_BLANKS = ("b", "blank", "empty", "none")
_BOARD_NAMES = ("cell", "board", "square", "location")
_TURN_NAME = re.compile(r"(?i)(?:has|in|whose)?[_-]?(?:control|turn|to[_-]?(?:move|play)|mover)")

# A function's or relation's name, its length with the name, and a position in it.
Slot = tuple[str, int, int]


class Drawing:
    """The board is the kind of fact that is shaped most like `cell(X, Y, Piece)`. X runs across, and Y upwards."""

    def __init__(self, solver: Solver, wording: Wording) -> None:
        self.wording = wording
        self.turn_names = _turn_names(solver.program)
        self.kind: tuple[str, int] | None = None
        self.domains: dict[Slot, set[str]] = defaultdict(set)
        # A game that is too much work to draw can still be played.
        with suppress(GameError), solver.sandbox.running() as budget:
            bases = [fact for (fact,) in solver.ask(solver.situation(()), BASE)]
            for slot, value in (found for fact in bases for found in _slots(fact)):
                self.domains[slot].add(str(value))
            self.domains = self.domains if bases else _domains(solver.program, budget)
            heads = [
                rule.head.arguments[0] for relation in (INIT, NEXT) for rule in solver.program.rules.get(relation, ())
            ]
            kinds = {(head[0], len(head)) for head in (*heads, *bases) if isinstance(head, tuple) and len(head) > 3}
            self.kind = max(filter(self._is_grid, sorted(kinds)), key=self._likeness, default=None)

    def _axis(self, kind: tuple[str, int], position: int) -> list[str]:
        return sorted(self.domains[(*kind, position)], key=in_name_order)

    def _is_grid(self, kind: tuple[str, int]) -> bool:
        axes = [self._axis(kind, 1), self._axis(kind, 2)]
        return all(0 < len(axis) <= _WIDEST and all(len(name) < 4 for name in axis) for axis in axes)

    def _likeness(self, kind: tuple[str, int]) -> tuple[bool, int]:
        return kind[0].lower().startswith(_BOARD_NAMES), len(self._axis(kind, 1)) * len(self._axis(kind, 2))

    def view(self, facts: Collection[Fact]) -> View:
        """The facts that fit a grid as a board, and the others as lines."""
        columns, rows = (self._axis(self.kind, 1), self._axis(self.kind, 2)[::-1]) if self.kind else ([], [])
        pieces: dict[tuple[Fact, ...], list[str]] = {(x, y): [] for x in columns for y in rows}
        # Beside a `w`, a `b` is black and not blank.
        blanks = _BLANKS[bool(self.kind) and "w" in self.domains[(*self.kind, 3)] :] if self.kind else ()
        worded, others = [], []
        for fact in facts:
            if isinstance(fact, tuple) and (fact[0], len(fact)) == self.kind and fact[1:3] in pieces:
                own = self.wording.of(fact[3]) if len(fact) == 4 else None
                piece = in_words(fact[3:]) if own is None else own
                pieces[fact[1:3]] += [piece] if own or (own is None and piece not in blanks) else []
            elif (own := self.wording.of(fact)) is None:
                others.append(in_words(fact))
            elif own:
                worded.append((self.wording.rank(fact), in_name_order(own), own))
        cells = tuple(tuple(" ".join(sorted(pieces[x, y])) for x in columns) for y in rows)
        listed = shorten(" · ".join(sorted(others, key=in_name_order)), _LONGEST_LIST)
        boards = (Board(cells, tuple(columns), tuple(rows)),) if self.kind else ()
        told = shorten(" · ".join(own for _, _, own in sorted(worded)), _LONGEST_LIST)
        return View(boards, tuple(filter(None, [told, listed and f"State: {listed}"])))


def _turn_names(program: Program) -> set[str]:
    """The names of facts like `control(Role)`.

    One is known by its name, or else by this: `legal` asks it of the role that moves, and `next` passes it on,
    whatever the move, and never just keeps it.
    """
    named, asked, kept = set(), set(), set()
    for rule in (rule for relation in (INIT, NEXT, LEGAL) for rule in program.rules.get(relation, ())):
        subject = rule.head.arguments[0]
        held = [literal.arguments[0] for literal in rule.literals if literal.relation == TRUE and not literal.negated]
        if rule.head.relation == LEGAL:
            asked |= {fact[0] for fact in held if isinstance(fact, tuple) and fact[1:] == (subject,)}
        elif isinstance(subject, tuple):
            named |= {subject[0]} if _TURN_NAME.fullmatch(subject[0]) else set()
            kept |= {subject[0]} if subject in held else set()
    passed_on = {
        rule.head.arguments[0][0]
        for rule in program.rules.get(NEXT, ())
        if isinstance(rule.head.arguments[0], tuple) and all(literal.relation != DOES for literal in rule.literals)
    }
    return named | (asked & passed_on) - kept


def _slots(term: Term) -> Iterator[tuple[Slot, str | Variable]]:
    if not isinstance(term, tuple):
        return
    for position, part in enumerate(term[1:], 1):
        if isinstance(part, tuple):
            yield from _slots(part)
        else:
            yield (term[0], len(term), position), part


def _domains(program: Program, budget: Budget) -> dict[Slot, set[str]]:
    """For rules with no `base`: the constants that can flow to each slot."""

    def slots(literal: Literal) -> list[tuple[Slot, str | Variable]]:
        name = {"does": "legal", "init": "true", "next": "true"}.get(literal.relation[0], literal.relation[0])
        return list(_slots((name, *literal.arguments)))

    flows = []
    for rule in (rule for rules in program.rules.values() for rule in rules):
        sources = [found for literal in rule.literals if not literal.negated for found in slots(literal)]
        flows += [
            (slot, part, [source for source, other in sources if other == part]) for slot, part in slots(rule.head)
        ]
    domains: dict[Slot, set[str]] = defaultdict(set)
    size = -1
    while size < (size := sum(map(len, domains.values()))):
        budget.spend(len(flows) + size)
        for slot, part, sources_of_it in flows:
            domains[slot] |= (
                {part} if isinstance(part, str) else set.intersection(*(domains[source] for source in sources_of_it))
            )
    return domains
