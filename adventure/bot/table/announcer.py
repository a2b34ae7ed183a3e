"""What a table posts: moves, boards, prompts and results. Secrets go by direct message."""

from collections.abc import Sequence

from adventure.bot.hosts import Host
from adventure.bot.posts import DIRECT, Attachment, Choice, Run, Text, block, joined, note
from adventure.engines.boards import Board
from adventure.engines.interface import CHANCE, Decision, Said, Secrecy
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.library import bundled_game_of
from adventure.worlds.speech import Player
from adventure.worlds.table import narration, results
from adventure.worlds.table.boards import as_text
from adventure.worlds.table.moves import described
from adventure.worlds.table.sitting import Table

_OPTIONS_IN_A_PROMPT = 30
_OPTIONS_IN_A_LIST = 1000


class Announcer:
    def __init__(self, host: Host, table: Table) -> None:
        self.host = host
        self.table = table
        self._last_boards: Sequence[Board] = ()
        self._marked_boards: Sequence[Board] = ()

    def title(self, seat: int) -> str:
        return narration.title(self.table.match.rules, seat, self.table.sitting.seats[seat].name)

    def titles(self) -> list[str]:
        return [self.title(seat) for seat in range(len(self.table.sitting.seats))]

    @property
    def channel(self) -> str | None:
        return self.host.visit.play_channel(self.host.world)

    def public(self, text: Text, attachment: Attachment | None = None) -> None:
        if self.channel and (text or attachment):
            self.host.visit.send(self.channel, text, self.host.world, attachment)

    def private(self, seat: int, text: Text, choices: Sequence[Choice] = ()) -> None:
        """Headed with the game's name, since a person may be in several."""
        visit, person = self.host.visit, self.table.sitting.seats[seat].person
        if person:
            place = visit.message.channel if visit.message.direct and visit.person.id == person else DIRECT + person
            if place != self.channel and not any(post.to == place for post in visit.posts):
                visit.send(place, note("*{name}*", name=self.host.world.name), self.host.world)
            visit.send(place, text, self.host.world)
            if choices:
                visit.offer(place, list(choices))

    def said(self, said: Sequence[Said]) -> None:
        left = self.host.visit.limits.output * 2
        for text, seat in said:
            if (left := left - len(text) - 1) < 0:
                self.public(note("(The rest is cut.)"))
                return
            if seat is None:
                self.public([Run(text)])
            else:
                self.private(seat, [Run(text)])

    def fault(self, cause: str, error: GameError | str) -> None:
        report = note("In *{name}*, {cause}.", name=self.host.world.name, cause=cause)
        self.host.visit.tell_builders(self.host.world, joined([report, block(error)]))

    def remember_boards(self) -> None:
        """Call before a move, so that what it changes can be marked."""
        self._last_boards = self.table.match.state.view(None).boards

    def forget_boards(self) -> None:
        self._last_boards = self._marked_boards = ()

    def beginning(self, said: Sequence[Said]) -> None:
        self.forget_boards()
        self.public(note("*{name}* begins: {players}.", name=self.host.world.name, players=listed(self.titles())))
        # A game that speaks for itself gives its own rules.
        if all(line.seat is not None for line in said) and (game := bundled_game_of(self.table.sources())):
            self.public([Run(game.how_to_play)] if game.how_to_play else [])
        self.said(said)
        self.position()

    def position(self, last_move: str = "", asked_for: bool = False, again: bool = False) -> None:
        """The board if it has changed, and then whose move it is or how it ended."""
        view = self.table.match.state.view(None)
        if view.boards != self._last_boards:
            self._marked_boards = narration.with_changes_marked(view.boards, self._last_boards)
        if view.boards and (asked_for or view.boards != self._last_boards):
            self.public([], self._picture(self._marked_boards or view.boards, last_move))
        self._last_boards = view.boards
        self.public([Run("\n".join(view.lines))] if view.lines else [])
        self.prompt(again)

    def _picture(self, boards: Sequence[Board], last_move: str) -> Attachment:
        from adventure.worlds.table.boards import as_picture

        number = self.table.sitting.turns - 1
        caption = (f"Move {number}" if number else "The start") + (f", {shorten(last_move, 60)}" if last_move else "")
        text = "\n\n".join(map(as_text.draw, boards))
        return Attachment(f"move-{number}.png", as_picture.draw(boards, caption), text, is_picture=True, title=caption)

    def prompt(self, again: bool = False) -> None:
        """With *again*, those who already have their options by direct message are not sent them twice."""
        if result := self.table.result:
            words = results.in_words(result, self.titles())
            again_too = " `> rematch` plays again." * self.host.is_open_to_others
            self.public(note("*{words}*" + again_too, words=words) if words else [])
            return
        decisions = [one for one in self.table.match.state.decisions() if one.seat != CHANCE]
        for decision in decisions:
            seat = self.table.sitting.seats[decision.seat]
            if not seat.person:
                self.public(note("{title} is thinking.", title=self.title(decision.seat)))
                self.warn_of_a_wait()
            elif decision.secrecy == Secrecy.OPEN and len(decisions) == 1:
                self.public(joined([self._called(decision, "your move."), self.options(decision)]))
                if self.channel:
                    self.host.visit.offer(self.channel, self.choices(decision))
            else:
                self.public(
                    self._called(
                        decision, "your move. Your options are in a direct message; `> hand` sends them again."
                    )
                )
                if not again:
                    self.private(decision.seat, self.options(decision), self.choices(decision))

    def warn_of_a_wait(self) -> None:
        if notice := self.table.match.rules.warm_up_notice():
            self.public([Run(notice)])

    def _called(self, decision: Decision, words: str) -> Text:
        seat, role = self.table.sitting.seats[decision.seat], self.table.match.rules.role(decision.seat)
        return note(
            "{who}{role}, " + words, who=Player(seat.person or "", seat.name), role=f" ({role})" if role else ""
        )

    def options(self, decision: Decision, every: bool = False) -> Text:
        listing = described(decision, _OPTIONS_IN_A_LIST if every else _OPTIONS_IN_A_PROMPT)
        if not decision.options:
            how = note("Type `>` and your answer.")
        elif not every and listing.endswith(" more"):
            how = note("Type `>` and one of: {listing}. `> moves` lists them.", listing=listing)
        else:
            how = note("Type `>` and one of: {listing}", listing=listing)
        return joined([[Run(shorten(decision.prompt, 2000))] if decision.prompt else [], how])

    def choices(self, decision: Decision) -> list[Choice]:
        start = f"{self.host.world.id}:{self.table.sitting.stamp}:{decision.seat}"
        return [Choice(label, f"{start}:{at}") for at, label in enumerate(decision.options[:_OPTIONS_IN_A_LIST])]

    def hand(self, seat: int) -> None:
        state = self.table.match.state
        view, decision = state.view(seat), self.table.match.decision_of(seat) if self.table.is_playing else None
        own_boards = (
            [block(as_text.draw(board)) for board in view.boards] if view.boards != state.view(None).boards else []
        )
        held = [Run(shorten("\n".join(view.hand), self.host.visit.limits.output))] if view.hand else []
        text = joined([*own_boards, held, self.options(decision) if decision else []])
        self.private(seat, text or note("You hold nothing secret."), self.choices(decision) if decision else ())

    def seats(self) -> Text:
        rules, seats = self.table.next_rules(), self.table.sitting.seats
        if not rules:
            return note("*{name}* has no rules yet.", name=self.host.world.name)
        seated = listed(narration.title(rules, at, seat.name) for at, seat in enumerate(seats[: rules.seats[-1]]))
        ways = ["`adventure join` takes a seat", *["`adventure add bot` fills one"] * rules.suits_bots]
        ways += ["`adventure begin` starts with those who are here"] * (len(seats) in rules.seats)
        return note(
            "*{name}* is for {players}. {seated}, with {free} free.\n" + listed(ways) + ".",
            name=self.host.world.name,
            players=narration.seats_in_words(rules),
            seated=f"Seated: {seated}" if seats else "No one is seated",
            free=counted(max(rules.seats[-1] - len(seats), 0), "seat"),
        )
