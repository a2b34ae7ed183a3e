"""The commands that take and leave seats, and begin a match."""

import re

from adventure.bot.chat.context import MessageContext, QuietRefusal
from adventure.bot.chat.matches import clock_words
from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.messages import Kind
from adventure.bot.chat.posts import note
from adventure.engines.bots.levels import LEVELS, USUAL_LEVEL
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.matches import conduct
from adventure.worlds.matches.stored_match import Seat, StoredMatch, bot_seat
from adventure.worlds.speech import Player

# A word, or a grade. A shorter number says how many bots there are.
_LEVEL = "|".join([*LEVELS, r"(?<![@\w])[0-9]{3,}"])


class SeatCommands:
    """Each raises `NotAllowed` for what the rules of conduct refuse."""

    def __init__(self, context: MessageContext, match: StoredMatch, announcer: Announcer) -> None:
        self.context = context
        self.match = match
        self.announcer = announcer

    def join(self) -> None:
        """Seat the sender, or give them back the seat that they were skipped from."""
        if conduct.come_back(self.match, self.context.person.id):
            self.match.save("the last change of seats")
            self.announcer.public(note("{name} is back.", name=self.context.person.name))
            self.announcer.position()
            seat = conduct.seat_of(self.match, self.context.person.id)
            if self.match.state.view(seat).hand:
                self.announcer.held(seat)
        else:
            self._seat_person(self.context.person)
            self._begin_if_full()

    def set_clock(self, text: str) -> None:
        """Set the clock for the next match. Only someone who is seated for it may."""
        clock, rest = clock_words.take_clock(text)
        if (not clock or rest.strip()) and text.lower() not in ("off", "none"):
            raise QuietRefusal("After `> clock` comes " + clock_words.FORMS + ", or `off`.")
        if self.match.is_playing:
            raise conduct.NotAllowed(conduct.Reason.UNDER_WAY)
        if self.match.seat_of(self.context.person.id) is None:
            raise conduct.NotAllowed(conduct.Reason.NO_SEAT_TO_LEAVE)
        self.match.record.clock = clock
        self.match.save("the change of clock")
        self.announcer.public(
            note("The clock for the next match: {clock}.", clock=clock_words.in_words(clock) if clock else "none")
        )

    def add_bot(self, level: str) -> None:
        """Seat a bot. With no level, it is the usual one."""
        conduct.open_seats(self.match)
        self._seat_bot(level.lower() or USUAL_LEVEL)
        self._begin_if_full()

    def seat_party(self, others: str) -> None:
        """Seat the sender, and then those named after "with". A clock may be among them."""
        self._seat_person(self.context.person)
        self.match.record.clock, others = clock_words.take_clock(others)
        people = {f"@{person.id}": person for person in self.context.message.mentioned}
        # A level may come before its bot or after it.
        others = re.sub(rf"(?i)\bbots? ({_LEVEL})\b(?! bot)", r"\1 bot", others)
        others = re.sub(rf"(?i)\b({_LEVEL})\b(?! bots?\b)", r"\1 bot", others)
        level, count = USUAL_LEVEL, 1
        for word in re.findall(r"@?[^\s,@]+", others):
            if word in people:
                self._seat_person(people[word])
            elif word.lower() in ("bot", "bots"):
                for _ in range(count):
                    self._seat_bot(level)
                level, count = USUAL_LEVEL, 1
            elif re.fullmatch(_LEVEL, word.lower()):
                level = word.lower()
            elif word.isdecimal() and len(word) < 3:
                count = int(word)
            elif word.lower() not in ("and", "a", "an", "the", "with", "clock"):
                raise QuietRefusal(
                    "I don't know who `{word}` is. It goes: `with @someone, easy bot, 5+3`.", word=shorten(word, 40)
                )
        if count != 1 and conduct.open_seats(self.match).bot_grades:
            self._check_level(str(count))
        self._begin_if_full(len(self.match.record.seats))

    def _seat_person(self, person: Player) -> None:
        if self.context.message.direct and person.id != self.context.person.id:
            raise QuietRefusal("{name} cannot see this conversation. Start the game in a channel.", name=person.name)
        conduct.take_seat(self.match, Seat(person.name, person.id))

    def _seat_bot(self, level: str) -> None:
        self._check_level(level)
        conduct.take_seat(self.match, bot_seat(level, self.match.record.seats))

    def _check_level(self, level: str) -> None:
        grades = conduct.open_seats(self.match).bot_grades
        if level not in LEVELS and level not in map(str, grades):
            graded = f" A grade is from {grades[0]} to {grades[-1]}." if grades else ""
            raise QuietRefusal(
                "There is no `{level}` bot. The levels are {levels}.{graded}",
                level=shorten(level, 30),
                levels=listed(LEVELS),
                graded=" This game's bots have no grades." if level.isdecimal() and not grades else graded,
            )

    def _begin_if_full(self, newcomers: int = 1) -> None:
        if conduct.is_full(self.match):
            self.begin()
        else:
            self.match.save("the last change of seats")
            # When the lobby moves on to a later message, this line is what stays.
            names = [seat.name for seat in self.match.record.seats[-newcomers:]]
            self.announcer.public(
                note("{names} {sit} down.", names=listed(names), sit="sits" if len(names) == 1 else "sit")
            )
            self.announcer.position(is_new=self.context.message.kind != Kind.CLICK)

    def begin(self) -> None:
        """Start the match with those who are seated."""
        said = conduct.begin(self.match)
        self.match.save("the start of the match")
        self.announcer.beginning(said)

    def rematch(self) -> None:
        """Play again, with everyone moved up a seat."""
        conduct.seat_for_rematch(self.match, self.context.person.id)
        self.begin_again()

    def begin_again(self) -> None:
        """With the seats of the last match. If too many have left, the lobby opens."""
        if len(self.match.record.seats) < conduct.open_seats(self.match).seats[0]:
            self._begin_if_full(len(self.match.record.seats))
        else:
            self.begin()

    def leave(self) -> None:
        """Give up the sender's seat, before a match or during one."""
        if self.match.is_playing:
            self._give_up(is_resigning=False)
            return
        conduct.stand_up(self.match, self.context.person.id)
        self.match.save("the last change of seats")
        self.announcer.public(note("{name} has left.", name=self.context.person.name))
        self.announcer.position()

    def resign(self) -> None:
        """Lose the match, or among more than two hand the seat to a bot."""
        conduct.need_playing(self.match)
        conduct.seat_of(self.match, self.context.person.id)
        self._give_up(is_resigning=True)

    def _give_up(self, is_resigning: bool) -> None:
        person, verb = self.context.person, "resigned" if is_resigning else "left"
        seat = conduct.seat_to_leave(self.match, person.id)
        if conduct.leave_if_out(self.match, seat):
            self.match.save(f"that {person.name} left")
            self.context.whisper(note("You have left, and keep your share of the result."))
            return
        self.announcer.withdraw_options(seat)
        for bot in conduct.give_up(self.match, [seat], is_resigning, f"{person.name} {verb}"):
            self.announcer.public(
                note("{name} has {verb}, and {bot} takes the seat.", name=person.name, verb=verb, bot=bot.name)
            )
        self.match.save(f"that {person.name} {verb}")
        self.announcer.position()
