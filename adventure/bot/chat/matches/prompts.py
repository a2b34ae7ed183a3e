"""The words and buttons that say what a match is waiting for: players, or their moves."""

import re
from collections.abc import Sequence

from adventure.bot.chat.context import MessageContext
from adventure.bot.chat.matches import buttons, clock_words, narration
from adventure.bot.chat.matches.move_matching import described
from adventure.bot.chat.posts import Button, Run, Text, joined, note
from adventure.engines.interface import Decision, Secrecy
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.matches import clocks, conduct
from adventure.worlds.matches.stored_match import StoredMatch
from adventure.worlds.speech import Player
from adventure.worlds.storage.catalogue import WorldRecord

_OPTIONS_IN_A_PROMPT = 30
_LONGEST_QUESTION = 2000
# More than these are easier to read off the board.
_MOST_SQUARES_LISTED = 12
_SQUARE = re.compile(r"[a-z]{1,2}[0-9]{1,2}")


def listed_texts(parts: Sequence[Text]) -> Text:
    """Joined as in "a, b and c"."""
    return joined([joined(parts[:-1], Run(", ")), *parts[-1:]], Run(" and "))


class Prompts:
    """Nothing here that is for the channel depends on who has an anonymous decision."""

    def __init__(self, context: MessageContext, world: WorldRecord, match: StoredMatch) -> None:
        self.context = context
        self.world = world
        self.match = match

    def title(self, number: int) -> str:
        """A seat's name, with its role if it has one. The game goes on using the name of whoever gave it up."""
        seat = self.match.record.seats[number]
        name = f"{seat.given_up_by.name}'s bot" if seat.given_up_by else seat.name
        return narration.title(self.match.rules, number, name)

    def titles(self) -> list[str]:
        """Every seat's title, in order."""
        return [self.title(seat) for seat in range(len(self.match.record.seats))]

    def called(self, number: int) -> Text:
        """As its title, but a person is mentioned."""
        seat, role = self.match.record.seats[number], self.match.rules.role(number)
        if not seat.person:
            return [Run(self.title(number))]
        return note("{who}{role}", who=Player(seat.person, seat.name), role=f" ({role})" if role else "")

    # Moves

    def named(self) -> list[Decision]:
        """The open decisions whose seats everyone may know."""
        return [decision for decision in self.match.decisions() if not decision.is_anonymous]

    def in_channel(self) -> list[Decision]:
        """The people's decisions that are put to them in the channel. The others go by direct message."""
        asked = [decision for decision in clocks.awaited(self.match) if not decision.is_anonymous]
        is_public = all(
            not decision.secrecy.hides_options if decision.options else decision.secrecy == Secrecy.OPEN
            for decision in asked
        )
        return asked if is_public and len({(each.prompt, bool(each.options)) for each in asked}) == 1 else []

    def is_asked_in_channel(self, seat: int) -> bool:
        """Is its decision one of those?"""
        return any(decision.seat == seat for decision in self.in_channel())

    def waiting_for(self) -> str:
        """With no mentions."""
        named = self.named()
        anonymous = ["a secret choice"] if len(named) < len(self.match.decisions()) else []
        return listed([*(self.title(decision.seat) for decision in named), *anonymous])

    def for_channel(self, every: bool) -> tuple[Text, list[Button]]:
        """Whose move it is, and how to make it. With *every*, no list of options is cut or left out."""
        asked = self.in_channel()
        if not asked:
            return joined([self._whose_move(), self._times()]), []
        first = asked[0]
        labels = list(dict.fromkeys(label for each in asked for label in each.options[: buttons.MOST_OPTIONS]))
        if first.secrecy == Secrecy.BALLOT:
            how = note("Press one, or answer by direct message: {listing}", listing=self._listing(asked, labels, every))
        else:
            how = self._how(first, self._listing(asked, labels, every), every)
        return joined([self._whose_move(), self.question(first), how, self._times()]), self._buttons(labels, every)

    def for_seat(self, decision: Decision, every: bool = False) -> tuple[Text, list[Button]]:
        """How one seat makes its move, with the time that it has."""
        labels = decision.options[: buttons.MOST_OPTIONS]
        how = self._how(decision, self._listing([decision], labels, every), every)
        return joined([how, self._time_limit([decision])]), self._buttons(labels, every)

    def question(self, decision: Decision) -> Text:
        """The game's own words for a decision."""
        return [Run(shorten(decision.prompt, _LONGEST_QUESTION))] if decision.prompt else []

    def _whose_move(self) -> Text:
        named, seats, live = self.named(), self.match.record.seats, self.match.live
        if len(named) < len(self.match.decisions()):
            waiting = [*(self.called(decision.seat) for decision in named), note("a secret choice")]
            return note("Waiting for {waiting}.", waiting=listed_texts(waiting))
        moved = {move.seat for move in live.log[live.round_start :]} - {decision.seat for decision in named}
        # An open pick has been announced, and the list would give an anonymous one away.
        is_news = not live.has_anonymous_pick and all(decision.secrecy.hides_pick for decision in named)
        done = [self.title(seat) for seat in sorted(moved) if seat >= 0] if is_news else []
        people = [self.called(decision.seat) for decision in named if seats[decision.seat].person]
        bots = [self.title(decision.seat) for decision in named if seats[decision.seat].level]
        return joined(
            [
                [Run(f"{listed(done)} {'has' if len(done) == 1 else 'have'} chosen.")] if done else [],
                note("{people}, your move.", people=listed_texts(people)) if people else [],
                [Run(f"{listed(bots)} {'is' if len(bots) == 1 else 'are'} thinking.")] if bots else [],
                [Run(notice)] if bots and (notice := self.match.warm_up_notice()) else [],
            ],
            Run(" "),
        )

    def _listing(self, decisions: Sequence[Decision], labels: Sequence[str], every: bool) -> str:
        most = buttons.MOST_OPTIONS if every else _OPTIONS_IN_A_PROMPT
        if len(decisions) == 1 or all(list(each.options[: buttons.MOST_OPTIONS]) == labels for each in decisions):
            return described(decisions[0], most)
        # Each seat's list has its own numbering.
        more = [f"and {len(labels) - most:,} more"] if len(labels) > most else []
        return " · ".join([*(shorten(label, 100) for label in labels[:most]), *more])

    def _how(self, decision: Decision, listing: str, every: bool) -> Text:
        if not decision.options:
            return note("Type `>` and your answer.")
        if not (every or self.match.rules.lists_options):
            return note("Type `>` and your move. `> moves` lists them.") if self.match.record.turns <= 2 else []
        options = decision.options[: buttons.MOST_OPTIONS]
        is_on_board = len(options) > _MOST_SQUARES_LISTED and all(map(_SQUARE.fullmatch, options))
        if is_on_board and not every and decision.picks == 1 and self.match.state.view(None).boards:
            return note("Type `>` and its place on the board, such as {first}.", first=options[0])
        how_many = f"{decision.picks} of these, with commas between" if decision.picks > 1 else "one of"
        more = ". `> moves` lists them." if not every and listing.endswith(" more") else ""
        return note("Type `>` and {how_many}: {listing}" + more, how_many=how_many, listing=listing)

    def _buttons(self, labels: Sequence[str], every: bool) -> list[Button]:
        is_wanted = every or self.match.rules.lists_options
        return buttons.for_options(self.world, self.match, labels[: buttons.MOST_OPTIONS] if is_wanted else ())

    def _time_limit(self, decisions: Sequence[Decision]) -> Text:
        seats = {decision.seat for decision in decisions}
        limits = (due for due in clocks.deadlines(self.match) if due.decision.seat in seats and not due.is_final)
        first = next(limits, None)
        return [Run(f"You have {clock_words.duration(first.at - self.context.running_time)}.")] if first else []

    def _times(self) -> Text:
        named, seats = self.named(), self.match.record.seats
        running = {decision.seat for decision in named}
        dials = [
            f"{seat.name} {clock_words.on_the_dial(left)}"
            for at, seat in enumerate(seats)
            if seat.person and seat.seconds_left is not None
            for left in [
                clocks.seconds_left(self.match, at, self.context.running_time) if at in running else seat.seconds_left
            ]
        ]
        return joined([self._time_limit(named), [Run("Time left: " + " · ".join(dials))] if dials else []], Run(" "))

    # Seats

    def lobby(self) -> tuple[Text, list[Button]]:
        """Who is seated for the next match, and how to join."""
        rules, record = self.match.next_rules(), self.match.record
        if not rules:
            return note("*{name}* has no rules yet.", name=self.world.name), []
        seats, free = record.seats, max(rules.seats[-1] - len(record.seats), 0)
        seated = listed(narration.title(rules, at, seat.name) for at, seat in enumerate(seats[: rules.seats[-1]]))
        ways = {"Join": "`adventure join` takes a seat"}
        if conduct.has_room_for_a_bot(self.match):
            ways["Add bot"] = "`adventure add bot` fills one"
        if len(rules.seats) > 1 or not free:
            ways["Begin"] = "`adventure begin` starts" + (
                " with those who are here" if len(seats) in rules.seats else f" once {rules.seats[0]} are seated"
            )
        text = note(
            "*{name}* is for {players}{clock}. {seated}, with {free} free.\n" + listed(ways.values()) + ".",
            name=self.world.name,
            players=narration.seats_in_words(rules),
            clock=f", with {clock_words.in_words(record.clock)}" if record.clock else "",
            seated=f"Seated: {seated}" if seats else "No one is seated",
            free=counted(free, "seat"),
        )
        return text, [self.command_button(label) for label in ways]

    def command_button(self, label: str) -> Button:
        """One that does the `>` command of that name."""
        return buttons.button(self.world, self.match, label, buttons.COMMAND, label.lower())
