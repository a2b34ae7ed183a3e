"""The inbox and the outbox.

A running copy of the bot claims a row for a moment, and renews its claims while it lives. So what a
dead copy held is soon free, with no one having to notice that it died.
"""

import time
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import starmap

from sqlalchemy import Connection, Table, bindparam, delete, func, insert, select, update

from adventure.worlds.storage.database import Database
from adventure.worlds.storage.schema import channels, inbox, outbox, worlds

CLAIM_SECONDS = 1.5
# Slack may retry an event for a day.
_KEY_SECONDS = 48 * 3600


class ClaimLost(Exception):
    """Another copy has taken the message over, so what was done with it here must not be stored."""


@dataclass(frozen=True)
class Arrival:
    key: str
    channel: str
    person: str
    weight: int
    message: str


@dataclass(frozen=True)
class Waiting:
    id: int
    channel: str
    attempts: int
    claimed_by: str | None
    claimed_until: float
    # The keys of the worlds that its channel edits and plays just now.
    edits: str | None
    plays: str | None


_edited, _played = worlds.alias(), worlds.alias()
_WAITING = (
    select(*inbox.c["id", "channel", "attempts", "claimed_by", "claimed_until"], _edited.c.key, _played.c.key)
    .outerjoin_from(inbox, channels, (channels.c.workspace == inbox.c.workspace) & (channels.c.id == inbox.c.channel))
    .outerjoin(_edited, _edited.c.id == channels.c.edits)
    .outerjoin(_played, _played.c.id == channels.c.plays)
    .where(inbox.c.workspace == bindparam("workspace"), inbox.c.done.is_(False))
    .order_by(inbox.c.id)
)
_ONE = inbox.c.id == bindparam("which")
_STILL_CLAIMED = _ONE & inbox.c.done.is_(False) & (inbox.c.attempts == bindparam("attempt"))
_CHANGE = update(inbox).where(_STILL_CLAIMED)
_others = inbox.alias()
_LAST_MINUTE = (
    select(func.sum(_others.c.weight))
    .where(_others.c.workspace == inbox.c.workspace, _others.c.person == inbox.c.person)
    .where(_others.c.received_at > inbox.c.received_at - 60, _others.c.received_at <= inbox.c.received_at)
    .where((_others.c.id == inbox.c.id) | _others.c.done)
    .scalar_subquery()
)
_READ = select(inbox.c.message, _LAST_MINUTE).where(_STILL_CLAIMED)


class _Queue:
    table: Table

    def __init__(self, database: Database, workspace: str) -> None:
        self.database = database
        self.workspace = workspace

    def renew(self, ids: Collection[int], copy: str) -> None:
        mine = update(self.table).where(self.table.c.id.in_(ids), self.table.c.claimed_by == copy)
        with self.database.writing() as connection:
            connection.execute(mine.values(claimed_until=time.time() + CLAIM_SECONDS))


class Inbox(_Queue):
    """A claim is known by its attempt: the count of claims that the row has had."""

    table = inbox

    def add(self, arrivals: Sequence[Arrival]) -> None:
        """Store those that have not come before."""
        fresh = {
            "workspace": self.workspace,
            "received_at": time.time(),
            "done": False,
            "attempts": 0,
            "claimed_until": 0,
        }
        with self.database.writing() as connection:
            connection.execute(
                self.database.insert(inbox).on_conflict_do_nothing(), [vars(one) | fresh for one in arrivals]
            )

    def waiting(self) -> list[Waiting]:
        with self.database.reading() as connection:
            return list(starmap(Waiting, connection.execute(_WAITING, {"workspace": self.workspace})))

    def messages(self, ids: Collection[int]) -> dict[int, str]:
        query = select(inbox.c.id, inbox.c.message).where(inbox.c.id.in_(ids), inbox.c.done.is_(False))
        with self.database.reading() as connection:
            return {row.id: row.message for row in connection.execute(query)}

    def rewrite(self, row: int, message: str) -> None:
        """Store what has been fetched for a message. It keeps its place in line."""
        with self.database.writing() as connection:
            connection.execute(update(inbox).where(inbox.c.id == row, inbox.c.done.is_(False)).values(message=message))

    def claim(self, rows: Sequence[Waiting], copy: str) -> list[Waiting]:
        """Returns those that no one else got first. Each is now at its next attempt."""
        claim = {"claimed_by": copy, "claimed_until": time.time() + CLAIM_SECONDS}
        with self.database.writing() as connection:
            return [
                row
                for row in rows
                if connection.execute(
                    _CHANGE, {"which": row.id, "attempt": row.attempts, "attempts": row.attempts + 1, **claim}
                ).rowcount
            ]

    def release(self, row: int, attempt: int, forgive: bool) -> None:
        """Give up a claim. To *forgive* is not to count the attempt, as the message was not at fault."""
        released = {"attempts": attempt - forgive, "claimed_by": None, "claimed_until": 0}
        with self.database.writing() as connection:
            connection.execute(_CHANGE, {"which": row, "attempt": attempt, **released})

    def read(self, row: int, attempt: int) -> tuple[str, int]:
        """The message, and how many commands its sender had given in the minute up to it."""
        with self.database.reading() as connection:
            found = connection.execute(_READ, {"which": row, "attempt": attempt}).first()
        if not found:
            raise ClaimLost
        return found[0], found[1]

    def recent(self, row: int) -> int:
        with self.database.reading() as connection:
            return connection.scalar(select(_LAST_MINUTE).select_from(inbox).where(inbox.c.id == row)) or 0

    def finish(self, connection: Connection, row: int, attempt: int, counts: bool) -> None:
        done = {"done": True, "message": None, **({} if counts else {"weight": 0})}
        if not connection.execute(_CHANGE, {"which": row, "attempt": attempt, **done}).rowcount:
            raise ClaimLost

    def ignore(self, row: Waiting) -> None:
        with self.database.writing() as connection, suppress(ClaimLost):
            self.finish(connection, row.id, row.attempts, counts=False)

    def depth(self) -> int:
        query = select(func.count()).where(inbox.c.workspace == self.workspace, inbox.c.done.is_(False))
        with self.database.reading() as connection:
            return connection.scalar(query) or 0

    def forget_old_keys(self) -> None:
        old = delete(inbox).where(inbox.c.workspace == self.workspace, inbox.c.done.is_(True))
        with self.database.writing() as connection:
            connection.execute(old.where(inbox.c.received_at < time.time() - _KEY_SECONDS))


_IN_WORKSPACE = outbox.c.workspace == bindparam("in_workspace")
_CHANNELS = select(outbox.c.channel).where(_IN_WORKSPACE).distinct()
_NEXT_POSTS = (
    select(*outbox.c["id", "post", "claimed_by", "claimed_until"])
    .where(_IN_WORKSPACE, outbox.c.channel == bindparam("channel"))
    .order_by(outbox.c.id)
    .limit(50)
)
_CLAIM_POST = update(outbox).where(outbox.c.id == bindparam("which"), outbox.c.claimed_until == bindparam("as_read"))
_SENT = delete(outbox).where(outbox.c.id == bindparam("which"))


class Outbox(_Queue):
    """Whoever has claimed a channel's oldest post may send that channel's posts."""

    table = outbox

    def add(self, connection: Connection, posts: Sequence[tuple[str, str | None, str]]) -> None:
        """Each post is its channel, its world and its JSON."""
        fresh = {"workspace": self.workspace, "claimed_until": 0}
        if posts:
            connection.execute(
                insert(outbox), [{"channel": to, "world": world, "post": post, **fresh} for to, world, post in posts]
            )

    def channels(self) -> list[str]:
        with self.database.reading() as connection:
            return list(connection.scalars(_CHANNELS, {"in_workspace": self.workspace}))

    def next_posts(self, channel: str, copy: str, sent: Sequence[int] = ()) -> dict[int, str]:
        """Forget the posts that were sent, and claim the channel's next ones, unless another copy has."""
        with self.database.writing() as connection:
            if sent:
                connection.execute(_SENT, [{"which": post} for post in sent])
            rows = connection.execute(_NEXT_POSTS, {"in_workspace": self.workspace, "channel": channel}).all()
            if not rows or (rows[0].claimed_by != copy and rows[0].claimed_until > time.time()):
                return {}
            claim = {"claimed_by": copy, "claimed_until": time.time() + CLAIM_SECONDS}
            won = connection.execute(
                _CLAIM_POST, {"which": rows[0].id, "as_read": rows[0].claimed_until, **claim}
            ).rowcount
            return {row.id: row.post for row in rows if won}

    def depth(self) -> int:
        with self.database.reading() as connection:
            return connection.scalar(select(func.count()).where(outbox.c.workspace == self.workspace)) or 0
