"""A match's moves, with the secret ones left out unless they are asked for."""

from typing import Any, NamedTuple

from adventure.bot.chat.matches import narration
from adventure.engines.interface import CHANCE
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.worlds.matches.stored_match import StoredMatch

_LONGEST_LABEL = 200
_MOST_CHANCE_SHOWN = 12


class _Decided(NamedTuple):
    move: Move
    is_secret: bool
    is_anonymous: bool
    # Chance had only one outcome.
    is_forced: bool


class MoveList:
    """A match's log does not say which picks were secret, so it is replayed here. Only new moves are, as a rule."""

    def __init__(self) -> None:
        self._match_id = ""
        self._match: Match | None = None
        self._decided: list[_Decided] = []

    def of(self, stored: StoredMatch, with_secrets: bool) -> dict[str, Any]:
        """A row for each turn, the first being the start. Raises GameError if the rules fail."""
        if not stored.has_begun:
            return {"match": "", "turns": [], "hasSecrets": False, "ending": ""}
        turns = stored.turns()
        match = self._replayed(stored, [move for turn in turns for move in turn])
        titles = [narration.title(match.rules, number, seat.name) for number, seat in enumerate(stored.record.seats)]
        rows: list[dict[str, Any]] = []
        first = 0
        for turn in turns:
            rows.append(_row(self._decided[first : first + len(turn)], titles, with_secrets, is_start=not rows))
            first += len(turn)
        return {
            "match": stored.record.match_id,
            "turns": rows,
            "hasSecrets": any(each.is_secret for each in self._decided),
            "ending": narration.result_in_words(stored.result, titles) if stored.result else "",
        }

    def _replayed(self, stored: StoredMatch, log: list[Move]) -> Match:
        match, self._match = self._match, None
        if not match or self._match_id != stored.record.match_id or match.log != log[: len(match.log)]:
            if match:
                match.close()
            match, self._match_id, self._decided = stored.from_the_start(), stored.record.match_id, []
        for move in log[len(match.log) :]:
            if not (decision := match.decision_of(move.seat)):
                raise GameError(f"the rules do not allow decision {len(match.log) + 1} of the match.")
            is_chance = move.seat == CHANCE
            is_forced = is_chance and len(decision.options) == 1
            is_hidden = match.rules.has_secrets or bool(decision.shuffle) if is_chance else decision.secrecy.hides_pick
            self._decided.append(_Decided(move, is_hidden and not is_forced, decision.is_anonymous, is_forced))
            match.replay([move])
        self._match = match
        return match


def _row(turn: list[_Decided], titles: list[str], with_secrets: bool, is_start: bool) -> dict[str, Any]:
    chance = [
        shorten(each.move.label, _LONGEST_LABEL)
        for each in turn
        if each.move.seat == CHANCE and not each.is_forced and (with_secrets or not each.is_secret)
    ]
    shown = ", ".join(chance[:_MOST_CHANCE_SHOWN]) + ", …" * (len(chance) > _MOST_CHANCE_SHOWN)
    if is_start:
        return {"who": "", "label": "The start", "chance": shown}
    move, is_secret, is_anonymous, _ = turn[0]
    return {
        "who": "Someone" if is_anonymous and not with_secrets else titles[move.seat],
        "label": None if is_secret and not with_secrets else shorten(move.label, _LONGEST_LABEL),
        "chance": shown,
    }
