"""The inbox and the outbox.

A running copy of the bot claims a row for a moment, and renews its claims while it lives. So what a
dead copy held is soon free, with no one having to notice that it died.
"""

import time
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import starmap
from typing import NamedTuple

from sqlalchemy import Connection, Executable, Table, bindparam, delete, func, insert, select, tuple_, update

from adventure.worlds.storage.database import Database
from adventure.worlds.storage.schema import channels, inbox, outbox, worlds

CLAIM_SECONDS = 1.5
# Slack may retry an event for a day.
_KEY_SECONDS = 48 * 3600
# So that tidying never holds up the renewal of claims, or meets the deadline on a call.
_KEYS_AT_A_TIME = 2000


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


class Claim(NamedTuple):
    """A claim is known by its attempt: the count of claims that the row has had."""

    id: int
    attempt: int


class Outgoing(NamedTuple):
    channel: str
    world: str | None
    # As JSON.
    post: str


class Claimed(NamedTuple):
    id: int
    attempt: int
    message: str
    received_at: float
    deaths: int
    # How many commands its sender had given in the minute up to it.
    recent: int


_edited, _played = worlds.alias(), worlds.alias()
_WAITING = (
    select(*inbox.c["id", "channel", "attempts", "claimed_by", "claimed_until"], _edited.c.key, _played.c.key)
    .outerjoin_from(inbox, channels, (channels.c.workspace == inbox.c.workspace) & (channels.c.id == inbox.c.channel))
    .outerjoin(_edited, _edited.c.id == channels.c.edits)
    .outerjoin(_played, _played.c.id == channels.c.plays)
    .where(inbox.c.workspace == bindparam("workspace"), inbox.c.done.is_(False))
    .order_by(inbox.c.id)
)
_STILL_CLAIMED = (
    tuple_(inbox.c.id, inbox.c.attempts).in_(bindparam("claims")) & inbox.c.id.in_(bindparam("ids")) & ~inbox.c.done
)
_CHANGE = update(inbox).where(_STILL_CLAIMED)
_CLAIM = (
    _CHANGE.where(inbox.c.claimed_until <= bindparam("now")).values(attempts=inbox.c.attempts + 1).returning(inbox.c.id)
)
_others = inbox.alias()
_LAST_MINUTE = (
    select(func.sum(_others.c.weight))
    .where(_others.c.workspace == inbox.c.workspace, _others.c.person == inbox.c.person)
    .where(_others.c.received_at > inbox.c.received_at - 60, _others.c.received_at <= inbox.c.received_at)
    .where((_others.c.id == inbox.c.id) | _others.c.done)
    .scalar_subquery()
)
_READ = select(inbox.c.id, inbox.c.attempts, inbox.c.message, inbox.c.received_at, inbox.c.deaths, _LAST_MINUTE).where(
    _STILL_CLAIMED
)


Claims = Sequence[Claim]


def _these(claims: Claims) -> dict[str, object]:
    # The ids are given apart as well, or SQLite would not use its index.
    return {"claims": [tuple(claim) for claim in claims], "ids": [row for row, _ in claims]}


class _Queue:
    table: Table

    def __init__(self, database: Database, workspace: str) -> None:
        self.database = database
        self.workspace = workspace

    def renew(self, ids: Collection[int], copy: str) -> int:
        """Returns how many of them were still this copy's."""
        mine = update(self.table).where(self.table.c.id.in_(ids), self.table.c.claimed_by == copy)
        with self.database.writing_singly() as connection:
            return connection.execute(mine.values(claimed_until=time.time() + CLAIM_SECONDS)).rowcount


class Inbox(_Queue):
    table = inbox

    @cached_property
    def _add(self) -> Executable:
        return self.database.insert(inbox).on_conflict_do_nothing().returning(inbox.c.key, inbox.c.id)

    def _fresh(self) -> dict[str, object]:
        return {
            "workspace": self.workspace,
            "received_at": time.time(),
            "done": False,
            "attempts": 0,
            "deaths": 0,
            "claimed_until": 0,
        }

    def add(self, arrivals: Sequence[Arrival]) -> dict[str, int]:
        """Store those that have not come before, and return their ids by their keys."""
        fresh = self._fresh()
        with self.database.writing_singly() as connection:
            added = connection.execute(self._add, [vars(arrival) | fresh for arrival in arrivals])
            return {row.key: row.id for row in added}

    def waiting(self) -> list[Waiting]:
        """The rows that are not done, oldest first, without their text."""
        with self.database.reading() as connection:
            return list(starmap(Waiting, connection.execute(_WAITING, {"workspace": self.workspace})))

    def messages(self, ids: Collection[int]) -> dict[int, str]:
        """The JSON of those of the rows that are not done."""
        query = select(inbox.c.id, inbox.c.message).where(inbox.c.id.in_(ids), inbox.c.done.is_(False))
        with self.database.reading() as connection:
            return {row.id: row.message for row in connection.execute(query)}

    def rewrite(self, row: int, message: str) -> None:
        """Store what has been fetched for a message. It keeps its place in line."""
        with self.database.writing() as connection:
            connection.execute(update(inbox).where(inbox.c.id == row, inbox.c.done.is_(False)).values(message=message))

    def move(self, row: Waiting, channel: str) -> None:
        """Put a message in another channel's line. It keeps its age."""
        with self.database.writing() as connection:
            connection.execute(update(inbox).where(inbox.c.id == row.id).values(channel=channel))

    def claim(self, rows: Sequence[Waiting], copy: str) -> set[int]:
        """Returns the ids of those that no one else got first. Each is now at its next attempt."""
        claim = {"claimed_by": copy, "now": time.time(), "claimed_until": time.time() + CLAIM_SECONDS}
        with self.database.writing_singly() as connection:
            return set(connection.scalars(_CLAIM, _these([Claim(row.id, row.attempts) for row in rows]) | claim))

    def claim_job(self, key: str, copy: str) -> bool:
        """Take or renew a claim on work that is no message, and that only one copy should do. Its row is only a key."""
        now = time.time()
        claim = {"claimed_by": copy, "claimed_until": now + CLAIM_SECONDS}
        row = vars(Arrival(key, "", "", 0, "")) | self._fresh() | claim | {"done": True, "message": None}
        is_free = (inbox.c.claimed_by == copy) | (inbox.c.claimed_until <= now)
        taking = self.database.insert(inbox).values(row)
        taking = taking.on_conflict_do_update(index_elements=["workspace", "key"], set_=claim, where=is_free)
        with self.database.writing_singly() as connection:
            return connection.scalar(taking.returning(inbox.c.id)) is not None

    def release(self, claims: Claims, died: bool) -> None:
        """Give up claims. If the worker *died*, that counts against the message."""
        released = _CHANGE.values(deaths=inbox.c.deaths + int(died), claimed_by=None, claimed_until=0)
        with self.database.writing() as connection:
            connection.execute(released, _these(claims))

    def read(self, claims: Claims) -> list[Claimed]:
        """Those that are still claimed."""
        with self.database.reading() as connection:
            return list(starmap(Claimed, connection.execute(_READ, _these(claims))))

    def recent(self, row: int) -> int:
        """How many commands its sender had given in the minute up to this row."""
        with self.database.reading() as connection:
            return connection.scalar(select(_LAST_MINUTE).select_from(inbox).where(inbox.c.id == row)) or 0

    def finish(self, connection: Connection, claims: Claims, counts: bool) -> None:
        """Mark messages done. Unless one *counts*, it is left out of its sender's commands a minute."""
        done = {"done": True, "message": None, **({} if counts else {"weight": 0})}
        if claims and connection.execute(_CHANGE, _these(claims) | done).rowcount != len(claims):
            raise ClaimLost

    def ignore(self, row: Waiting) -> None:
        """Mark done a message that is not for the bot after all."""
        with suppress(ClaimLost), self.database.writing() as connection:
            self.finish(connection, [Claim(row.id, row.attempts)], counts=False)

    def depth(self) -> int:
        """How many messages are waiting."""
        query = select(func.count()).where(inbox.c.workspace == self.workspace, inbox.c.done.is_(False))
        with self.database.reading() as connection:
            return connection.scalar(query) or 0

    def forget_old_keys(self) -> bool:
        """Delete some rows that are too old for their events to be sent again. Returns whether there may be more."""
        done = select(inbox.c.id).where(inbox.c.workspace == self.workspace, inbox.c.done.is_(True))
        oldest = done.order_by(inbox.c.id).limit(_KEYS_AT_A_TIME)
        old = delete(inbox).where(inbox.c.id.in_(oldest), inbox.c.received_at < time.time() - _KEY_SECONDS)
        with self.database.writing() as connection:
            return connection.execute(old).rowcount == _KEYS_AT_A_TIME


_IN_WORKSPACE = outbox.c.workspace == bindparam("in_workspace")
_CHANNELS = select(outbox.c.channel).where(_IN_WORKSPACE).distinct()
_in_line = (
    select(outbox.c.id, func.row_number().over(partition_by=outbox.c.channel, order_by=outbox.c.id).label("place"))
    .where(_IN_WORKSPACE, outbox.c.channel.in_(bindparam("channels")))
    .subquery()
)
_NEXT_POSTS = (
    select(*outbox.c["id", "channel", "post", "claimed_by", "claimed_until"])
    .where(outbox.c.id.in_(select(_in_line.c.id).where(_in_line.c.place <= 50)))
    .order_by(outbox.c.id)
)
_THESE_POSTS = outbox.c.id.in_(bindparam("ids"))
_FREE = (outbox.c.claimed_by == bindparam("copy")) | (outbox.c.claimed_until <= bindparam("now"))
_CLAIM_POSTS = update(outbox).where(_THESE_POSTS, _FREE).returning(outbox.c.channel)
_SENT = delete(outbox).where(_THESE_POSTS)


class Outbox(_Queue):
    """Whoever has claimed a channel's oldest post may send that channel's posts."""

    table = outbox

    def add(self, connection: Connection, posts: Sequence[Outgoing]) -> None:
        """Queue posts, as part of the transaction that stores what they tell of."""
        fresh = {"workspace": self.workspace, "claimed_until": 0}
        if posts:
            connection.execute(insert(outbox), [post._asdict() | fresh for post in posts])

    def channels(self) -> list[str]:
        """Those that have posts waiting."""
        with self.database.reading() as connection:
            return list(connection.scalars(_CHANNELS, {"in_workspace": self.workspace}))

    def next_posts(self, copy: str, asked: Sequence[tuple[str, Sequence[int]]]) -> list[dict[int, str]]:
        """For each channel: forget the posts that were sent, and claim the next ones, unless another copy has."""
        posts: dict[str, dict[int, str]] = {channel: {} for channel, _ in asked}
        with self.database.writing_singly() as connection:
            if sent := [post for _, some in asked for post in some]:
                connection.execute(_SENT, {"ids": sent})
            now, taken = time.time(), set()
            for row in connection.execute(_NEXT_POSTS, {"in_workspace": self.workspace, "channels": list(posts)}):
                posts[row.channel][row.id] = row.post
                if row.claimed_by != copy and row.claimed_until > now:
                    taken.add(row.channel)
            oldest = [min(some) for channel, some in posts.items() if some and channel not in taken]
            claim = {"ids": oldest, "copy": copy, "now": now, "claimed_by": copy, "claimed_until": now + CLAIM_SECONDS}
            won = set(connection.scalars(_CLAIM_POSTS, claim)) if oldest else set()
        return [posts[channel] if channel in won else {} for channel, _ in asked]

    def depth(self) -> int:
        """How many posts are waiting."""
        with self.database.reading() as connection:
            return connection.scalar(select(func.count()).where(outbox.c.workspace == self.workspace)) or 0
