"""Where every message is answered, from Slack or the console alike."""

import logging
import time
from collections.abc import Callable, Sequence

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.commands.routes import route
from adventure.bot.lodging import Lodging
from adventure.bot.messages import Kind, Message
from adventure.bot.posts import Post, Text, block, joined, note
from adventure.bot.visit import House, Refusal, Visit
from adventure.engines.toolkit.errors import GameError
from adventure.worlds.storage.catalogue import Catalogue, Place
from adventure.worlds.storage.edits import Stale, commit_together

log = logging.getLogger(__name__)

_TRIES = 5


class Desk:
    def __init__(self, catalogue: Catalogue, house: House) -> None:
        self.catalogue = catalogue
        self.house = house
        self.lodging = Lodging()
        self.bugs = 0
        # The channels of the messages in hand.
        self._places: dict[str, Place] = {}

    def handle(self, message: Message) -> list[Post]:
        """Do what a message asks, and return the answers.

        Raises:
            SQLAlchemyError: nothing was stored.
        """
        return self.handle_together([(message, [])], lambda *_: None)

    def handle_together(
        self, messages: Sequence[tuple[Message, Text]], deliver: Callable[[Connection, list[list[Post]]], None]
    ) -> list[Post]:
        """Handle messages for different worlds, each unless it comes with a refusal.

        *deliver* is given each one's answers, in the one transaction that stores all their changes.
        """
        tries_left = _TRIES
        while True:
            tries_left -= 1
            try:
                visits = []
                self._places = self.catalogue.places([message.channel for message, _ in messages])
                for message, refusal in messages:
                    visits.append(self._refused(message, refusal) if refusal else self._answer(message))
                    self.lodging.set_aside()
                with self.catalogue.database.writing() as connection:
                    commit_together(connection, [visit.edits for visit in visits])
                    deliver(connection, [visit.posts for visit in visits])
                self.lodging.committed()
                return [post for visit in visits for post in visit.posts]
            except Stale:
                if not tries_left:
                    raise
            finally:
                self.lodging.not_committed()

    def _answer(self, message: Message) -> Visit:
        visit = self._visit(message)
        try:
            route(visit, self.lodging)
            self.lodging.queue_changes(visit, always=not message.person.id)
        except Refusal as refusal:
            return self._refused(message, refusal.text)
        except GameError as error:
            return self._failed(message, error)
        except SQLAlchemyError:
            raise
        except Exception:
            self.bugs += 1
            log.exception("a %s in %s failed", message.kind, message.channel)
            visit = self._refused(message, note("Something went wrong on my side. Nothing was changed."))
            self.lodging.forget_those_in_use()
        return visit

    def _visit(self, message: Message) -> Visit:
        return Visit(message, self._places.get(message.channel), self.catalogue, self.house, time.time())

    def _refused(self, message: Message, answer: Text) -> Visit:
        visit = self._visit(message)
        self.lodging.discard_changes(visit)
        if message.person.id:
            visit.send(message.channel, answer)
        return visit

    def _failed(self, message: Message, error: GameError) -> Visit:
        details = joined([block(error), note("Nothing was changed.")])
        visit = self._visit(message)
        if visit.edited and (visit.edited == visit.played or message.kind not in (Kind.MOVES, Kind.CLICK)):
            return self._refused(message, details)
        worlds = self.lodging.worlds_in_use()
        if not worlds:
            return self._refused(message, details)
        # An error shows source, which the players must not see.
        visit = self._refused(
            message, note("That failed, and nothing was changed. The game masters have been told why.")
        )
        visit.tell_builders(worlds[0], details)
        return visit
