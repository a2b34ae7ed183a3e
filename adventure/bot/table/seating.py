"""Who sits at a table, and the start of a match."""

import re
from dataclasses import replace

from adventure.bot.hosts import Host
from adventure.bot.messages import MENTION
from adventure.bot.posts import note
from adventure.bot.table.announcer import Announcer
from adventure.bot.visit import Refusal
from adventure.engines.bots.levels import LEVELS, USUAL_LEVEL
from adventure.engines.interface import Result, Rules
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.speech import Player
from adventure.worlds.table.narration import seats_in_words
from adventure.worlds.table.sitting import Seat, Table, bot_seat


class Seating:
    def __init__(self, host: Host, table: Table, announcer: Announcer) -> None:
        self.host = host
        self.table = table
        self.announcer = announcer

    def _open_table(self) -> Rules:
        """The rules of the match that seats are being taken for."""
        rules = self.table.next_rules()
        if not rules:
            raise Refusal(
                "*{name}* has no rules yet. A game master sets them in its command channel.", name=self.host.world.name
            )
        if self.table.is_playing:
            raise Refusal("A match is under way. Wait for its end.")
        if self.table.has_begun:
            self.table.clear()
            self.table.sitting.seats = []
        return rules

    def _add(self, seat: Seat) -> None:
        rules, seats = self._open_table(), self.table.sitting.seats
        if seat.person and self.table.seat_of(seat.person) is not None:
            raise Refusal("{name} already has a seat.", name=seat.name)
        if len(seats) >= rules.seats[-1]:
            raise Refusal("There are no more seats: this game is for {players}.", players=seats_in_words(rules))
        if seat.level and not rules.suits_bots:
            raise Refusal("A bot cannot play this game, since it asks for answers in free text.")
        seats.append(seat)

    def _bot(self, level: str) -> Seat:
        if level not in LEVELS:
            raise Refusal(
                "There is no `{level}` bot. The levels are {levels}.", level=shorten(level, 30), levels=listed(LEVELS)
            )
        return bot_seat(level, self.table.sitting.seats)

    def join(self, person: Player) -> None:
        self._add(Seat(person.name, person.id))
        self._begin_if_full()

    def add_bot(self, level: str) -> None:
        self._open_table()
        self._add(self._bot(level.lower() or USUAL_LEVEL))
        self._begin_if_full()

    def seat_party(self, others: str) -> None:
        """The asker, and then those named after "with"."""
        visit = self.host.visit
        self._add(Seat(visit.person.name, visit.person.id))
        people, level = {person.id: person for person in visit.message.mentioned}, USUAL_LEVEL
        # A level may come before its bot or after it.
        others = re.sub(rf"(?i)\bbots? ({'|'.join(LEVELS)})\b(?! bot)", r"\1 bot", others)
        count = 1
        for word in re.findall(r"<@[^<>]+>|[^\s,]+", others):
            if (mention := MENTION.fullmatch(word)) and mention[1] in people:
                self._add(Seat(people[mention[1]].name, mention[1]))
            elif word.lower() in ("bot", "bots"):
                for _ in range(count):
                    self._add(self._bot(level))
                level, count = USUAL_LEVEL, 1
            elif word.lower() in LEVELS:
                level = word.lower()
            elif word.isdecimal() and len(word) < 3:
                count = int(word)
            elif word.lower() not in ("and", "a", "an", "the"):
                raise Refusal(
                    "I don't know who `{word}` is. It goes: `with @someone, easy bot`.", word=shorten(word, 40)
                )
        self._begin_if_full()

    def _begin_if_full(self) -> None:
        if len(self.table.sitting.seats) == self._open_table().seats[-1]:
            self.begin()
        else:
            self.table.save("the last change of seats")
            self.announcer.public(self.announcer.seats())

    def begin(self) -> None:
        rules = self._open_table()
        if not self.table.people():
            raise Refusal("A match needs a person in it. `adventure join` takes a seat.")
        if len(self.table.sitting.seats) not in rules.seats:
            raise Refusal("{seats}", seats=self.announcer.seats())
        said = self.table.begin()
        self.table.save("the start of the match")
        self.announcer.beginning(said)

    def again(self, rotate: bool) -> None:
        """A new match for the same seats. In a rematch, everyone moves up one."""
        seats = [replace(seat, given_up_by=None) for seat in self.table.sitting.seats]
        self.table.clear()
        self.table.sitting.seats = seats[rotate:] + seats[:rotate]
        self.begin()

    def leave(self, person: Player, resigning: bool = False) -> None:
        table, number = self.table, self.table.seat_of(person.id)
        if number is None:
            raise Refusal("You have no seat here, {name}.", name=person.name)
        seats = table.sitting.seats
        if not table.is_playing:
            table.clear()
            del seats[number]
            table.save("the last change of seats")
            self.announcer.public(note("{name} has left. {seats}", name=person.name, seats=self.announcer.seats()))
            return
        verb = "resigned" if resigning else "left"
        if (resigning and len(seats) <= 2) or table.people() == [number] or not table.match.rules.suits_bots:
            table.end(Result(tuple(float(seat != number) for seat in range(len(seats))), f"{person.name} {verb}"))
        else:
            seats[number] = replace(self._bot(USUAL_LEVEL), given_up_by=[person.id, person.name])
            table.sitting.offer = table.sitting.hint_for = None
            self.announcer.public(
                note(
                    "{name} has {verb}, and {bot} takes the seat.", name=person.name, verb=verb, bot=seats[number].name
                )
            )
        table.save(f"that {person.name} {verb}")
        self.announcer.prompt(again=True)
