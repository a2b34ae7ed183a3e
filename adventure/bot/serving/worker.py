"""A worker process: it handles the messages that it is sent, one at a time.

Its first line of input is its set-up, and each later one a row of the inbox. It holds no token, and it
ends when its input does, so it never outlives the bot.
"""

import json
import logging
import signal
import sys

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.desk import Desk
from adventure.bot.messages import Kind, Message
from adventure.bot.posts import Post, Text, note
from adventure.bot.visit import House
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.queues import ClaimLost, Inbox, Outbox

log = logging.getLogger(__name__)

MOST_DEATHS = 3
_FROM_PEOPLE = (Kind.COMMAND, Kind.CODE, Kind.MOVES, Kind.CLICK)


class Worker:
    def __init__(self, database: Database, workspace: str, house: House) -> None:
        self.database = database
        self.limits = house.limits
        self.desk = Desk(Catalogue(database, workspace), house)
        self.inbox = Inbox(database, workspace)
        self.outbox = Outbox(database, workspace)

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


def main() -> None:
    # Ctrl-C reaches the whole process group. The bot decides when its workers stop.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    # Nothing that a library prints may get in among the answers.
    answers, sys.stdout = sys.stdout, sys.stderr
    setup = json.loads(sys.stdin.readline())
    worker = Worker(Database(setup["database"]), setup["workspace"], House(Limits(**setup["limits"]), setup["admins"]))
    for line in sys.stdin:
        answer: dict[str, object] = {"posted_to": []}
        try:
            answer["posted_to"] = [post.to for post in worker.handle(*json.loads(line))]
        except ClaimLost:
            pass
        except SQLAlchemyError as error:
            answer["database_error"] = str(getattr(error, "orig", None) or type(error).__name__)
        print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
