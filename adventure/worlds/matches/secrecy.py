"""When a game master's powers would give away what a match is hiding.

No engine says what its secrets are, so in a game that has them anything that a move brings may be one.
"""

import secrets
from typing import NamedTuple

from sqlalchemy import select

from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.worlds.matches.stored_match import MatchRecord, StoredMatch
from adventure.worlds.storage.catalogue import Catalogue, WorldRecord
from adventure.worlds.storage.row_store import ROOT
from adventure.worlds.storage.schema import things, worlds


def hides_something(match: StoredMatch) -> bool:
    """Is it under way, with secrets or with picks that wait for the others'? If it no longer loads, it may be."""
    try:
        return match.is_playing and (match.rules.has_secrets or match.live.is_mid_round)
    except GameError:
        return True


def is_contest(match: StoredMatch) -> bool:
    """Have several people played in it? Someone alone with bots is often an author who is trying the game out."""
    return sum(bool(seat.person or seat.given_up_by) for seat in match.record.seats) > 1


# Undo


class BeforeUndo(NamedTuple):
    record: MatchRecord
    is_mid_round: bool

    @staticmethod
    def of(match: StoredMatch) -> "BeforeUndo":
        """As the match is in memory."""
        return BeforeUndo(match.record, hides_something(match) and _is_mid_round(match))

    def has_shown_secrets_of(self, undone: StoredMatch) -> bool:
        """Could anyone have seen something, in what has been taken back, that the match would hide again?"""
        record = self.record
        # A pick does nothing until the last of its round is made. An ending lets anyone export the whole record.
        has_shown = record.ending or (undone.record.turns < record.turns and not self.is_mid_round)
        is_same = undone.record.match_id == record.match_id
        return bool(has_shown) and is_same and is_contest(undone) and hides_something(undone)


def _is_mid_round(match: StoredMatch) -> bool:
    try:
        return match.live.is_mid_round
    except GameError:
        return False


# Errors


def without_values(error: GameError | str) -> GameError:
    """Only where it happened, since its words may quote a secret. Those of a limit quote nothing."""
    if isinstance(error, LimitError):
        return error
    span = error.span if isinstance(error, GameError) else None
    return GameError("the details are held back while the match is under way, since they may quote a secret.", span)


# Copies


def rename(match: StoredMatch) -> None:
    """Give a copy's match an id of its own."""
    if match.has_begun:
        match.record.match_id = secrets.token_hex(8)


def live_twins(catalogue: Catalogue, world: WorldRecord, match: StoredMatch) -> list[WorldRecord]:
    """The other worlds in which the same match is under way. The first release's copies kept its id and its secrets."""
    others = select(worlds.c.id).where(
        worlds.c.workspace == catalogue.workspace, worlds.c.engine == world.engine, worlds.c.id != world.id
    )
    query = select(things.c.world).where(
        things.c.world.in_(others),
        # A match inside an adventure has the negative numbers.
        things.c.number.in_([ROOT, -ROOT]),
        things.c.json.contains(f'"match_id":"{match.record.match_id}"', autoescape=True),
        things.c.json.contains('"ending":null'),
    )
    with catalogue.database.reading() as connection:
        ids = connection.scalars(query).all()
    return [twin for twin in map(catalogue.world, ids) if twin]


def is_copy_of_live_match(catalogue: Catalogue, world: WorldRecord, match: StoredMatch) -> bool:
    """Does it hide what a match elsewhere does, which is being played or is further on? A copy starts at version 1."""
    twins = live_twins(catalogue, world, match) if hides_something(match) else []
    return any(twin.version >= world.version or catalogue.play_channel(twin) for twin in twins)
