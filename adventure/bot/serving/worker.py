"""A worker process: it handles the rows of the inbox that it is sent, one at a time."""

import logging

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.desk import Desk
from adventure.bot.messages import Kind, Message
from adventure.bot.posts import Post, Text, note
from adventure.bot.serving.child import answer_lines, set_up
from adventure.bot.visit import House
from adventure.engines.toolkit.errors import LimitError
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.database import cause_of
from adventure.worlds.storage.edits import Stale
from adventure.worlds.storage.queues import Claimed, ClaimLost, Inbox, Outbox

log = logging.getLogger(__name__)

MOST_DEATHS = 3
# A message that takes the whole copy down with it leaves no one to count the death.
_MOST_ATTEMPTS = 100
_FROM_PEOPLE = (Kind.COMMAND, Kind.CODE, Kind.MOVES, Kind.CLICK)


class Worker:
    def __init__(self, catalogue: Catalogue, house: House) -> None:
        self.database = catalogue.database
        self.limits = house.limits
        self.desk = Desk(catalogue, house)
        self.inbox = Inbox(self.database, catalogue.workspace)
        self._received_at = 0.0
        self.outbox = Outbox(self.database, catalogue.workspace)

    def handle(self, row: int, attempt: int) -> list[Post]:
        claimed = self.inbox.read(row, attempt)
        message, self._received_at = Message.from_json(claimed.message), claimed.received_at
        refusal = self._refusal(message, attempt, claimed)

        def deliver(connection: Connection, posts: list[Post]) -> None:
            self.inbox.finish(connection, row, attempt, counts=bool(posts) and not refusal)
            self.outbox.add(connection, [(post.to, post.world, post.to_json()) for post in posts])

        if not refusal:
            return self.desk.handle(message, deliver)
        posts = [Post(message.channel, refusal, message.thread)] if message.kind in _FROM_PEOPLE else []
        with self.database.writing() as connection:
            deliver(connection, posts)
        return posts

    def _refusal(self, message: Message, attempt: int, claimed: Claimed) -> Text:
        if claimed.deaths >= MOST_DEATHS or attempt > _MOST_ATTEMPTS:
            log.error(
                "a %s in %s is set aside: it stopped its worker %d times", message.kind, message.channel, MOST_DEATHS
            )
            return note(
                "I crashed {times} times on that, so I have set it aside. Nothing was changed.", times=MOST_DEATHS
            )
        most = self.limits.commands_per_minute
        if message.kind in _FROM_PEOPLE and claimed.recent > most:
            LimitError.raised += 1
            return note(
                "Not so fast, {name}: the limit is {most} commands a minute. That one did not run.",
                name=message.person.name,
                most=most,
            )
        return []

    def answer(self, claim: list[int]) -> dict[str, object]:
        try:
            limits_hit, bugs = LimitError.raised, self.desk.bugs
            posted_to = [post.to for post in self.handle(*claim)]
            counts = {"hit_limit": LimitError.raised > limits_hit, "met_bug": self.desk.bugs > bugs}
            return {"posted_to": posted_to, "received_at": self._received_at, **counts}
        except (ClaimLost, Stale):
            return {"posted_to": []}
        except SQLAlchemyError as error:
            return {"posted_to": [], "database_error": cause_of(error)}


if __name__ == "__main__":
    answer_lines(Worker(*set_up()).answer)
