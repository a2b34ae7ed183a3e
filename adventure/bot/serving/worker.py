"""A worker process: it handles the rows of the inbox that it is sent, one at a time."""

import logging

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.desk import Desk
from adventure.bot.messages import Kind, Message
from adventure.bot.posts import Post, Text, note
from adventure.bot.serving.child import answer_lines, set_up
from adventure.bot.visit import House
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.queues import ClaimLost, Inbox, Outbox

log = logging.getLogger(__name__)

MOST_DEATHS = 3
_FROM_PEOPLE = (Kind.COMMAND, Kind.CODE, Kind.MOVES, Kind.CLICK)


class Worker:
    def __init__(self, catalogue: Catalogue, house: House) -> None:
        self.database = catalogue.database
        self.limits = house.limits
        self.desk = Desk(catalogue, house)
        self.inbox = Inbox(self.database, catalogue.workspace)
        self.outbox = Outbox(self.database, catalogue.workspace)

    def handle(self, row: int, attempt: int) -> list[Post]:
        written, recent = self.inbox.read(row, attempt)
        message = Message.from_json(written)
        refusal = self._refusal(message, attempt, recent)

        def deliver(connection: Connection, posts: list[Post]) -> None:
            self.inbox.finish(connection, row, attempt, counts=bool(posts) and not refusal)
            self.outbox.add(connection, [(post.to, post.world, post.to_json()) for post in posts])

        if not refusal:
            return self.desk.handle(message, deliver)
        posts = [Post(message.channel, refusal, message.thread)] if message.kind in _FROM_PEOPLE else []
        with self.database.writing() as connection:
            deliver(connection, posts)
        return posts

    def _refusal(self, message: Message, attempt: int, recent: int) -> Text:
        if attempt > MOST_DEATHS:
            log.error(
                "a %s in %s is set aside: it stopped its worker %d times", message.kind, message.channel, MOST_DEATHS
            )
            return note(
                "I crashed {times} times on that, so I have set it aside. Nothing was changed.", times=MOST_DEATHS
            )
        most = self.limits.commands_per_minute
        if message.kind in _FROM_PEOPLE and recent > most:
            return note(
                "Not so fast, {name}: the limit is {most} commands a minute. That one did not run.",
                name=message.person.name,
                most=most,
            )
        return []

    def answer(self, claim: list[int]) -> dict[str, object]:
        try:
            return {"posted_to": [post.to for post in self.handle(*claim)]}
        except ClaimLost:
            return {"posted_to": []}
        except SQLAlchemyError as error:
            return {"posted_to": [], "database_error": str(getattr(error, "orig", None) or type(error).__name__)}


if __name__ == "__main__":
    answer_lines(Worker(*set_up()).answer)
