"""What a match posts: moves, boards, prompts and results. Secrets go by direct message."""

from collections.abc import Sequence

from adventure.bot.chat.context import MessageContext
from adventure.bot.chat.matches import narration
from adventure.bot.chat.matches.move_matching import described
from adventure.bot.chat.posts import DIRECT, Attachment, Button, Run, Text, block, joined, note
from adventure.engines.boards import Board
from adventure.engines.interface import Decision, Said, Secrecy
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.library import bundled_game_of
from adventure.worlds.matches.boards import as_text
from adventure.worlds.matches.stored_match import StoredMatch
from adventure.worlds.speech import Player
from adventure.worlds.storage.catalogue import WorldRecord

_OPTIONS_IN_A_PROMPT = 30
_OPTIONS_IN_A_LIST = 1000


class Announcer:
    def __init__(self, context: MessageContext, world: WorldRecord, match: StoredMatch, is_in_adventure: bool) -> None:
        self.context = context
        self.world = world
        self.match = match
        # Such a match has no seats to take, and no rematch.
        self.is_in_adventure = is_in_adventure

    def title(self, seat: int) -> str:
        """A seat's name, with its role if it has one."""
        return narration.title(self.match.rules, seat, self.match.record.seats[seat].name)

    def titles(self) -> list[str]:
        """Every seat's title, in order."""
        return [self.title(seat) for seat in range(len(self.match.record.seats))]

    @property
    def channel(self) -> str | None:
        return self.context.play_channel(self.world)

    def public(self, text: Text, attachment: Attachment | None = None) -> None:
        """To the play channel, if there is one."""
        if self.channel and (text or attachment):
            self.context.send(self.channel, text, self.world, attachment)

    def reply(self, text: Text) -> None:
        """To wherever the message came from."""
        self.context.send(self.context.message.channel, text, self.world)

    def private(self, seat: int, text: Text, buttons: Sequence[Button] = ()) -> None:
        """Headed with the game's name, since a person may be in several."""
        context, person = self.context, self.match.record.seats[seat].person
        if person:
            place = (
                context.message.channel if context.message.direct and context.person.id == person else DIRECT + person
            )
            if place != self.channel and not any(post.to == place for post in context.posts):
                context.send(place, note("*{name}*", name=self.world.name), self.world)
            context.send(place, text, self.world)
            if buttons:
                context.offer(place, list(buttons))

    def said(self, said: Sequence[Said]) -> None:
        """Pass on what the game said, each line to those who hear it."""
        left = self.context.limits.output * 2
        for text, seat in said:
            if (left := left - len(text) - 1) < 0:
                self.public(note("(The rest is cut.)"))
                return
            if seat is None:
                self.public([Run(text)])
            else:
                self.private(seat, [Run(text)])

    def fault(self, cause: str, error: GameError | str) -> None:
        """Tell the game masters, since an error shows source."""
        report = note("In *{name}*, {cause}.", name=self.world.name, cause=cause)
        self.context.tell_builders(self.world, joined([report, block(error)]))

    def note_boards(self, before: Sequence[Board]) -> bool:
        """After a move, mark what it has changed. Returns whether it has changed any board."""
        boards = self.match.state.view(None).boards
        if boards != before:
            self.match.marked_boards = narration.with_changes_marked(boards, before)
        return boards != before

    def beginning(self, said: Sequence[Said]) -> None:
        """The players, how to play, and the first position."""
        self.public(note("*{name}* begins: {players}.", name=self.world.name, players=listed(self.titles())))
        # A game that speaks for itself gives its own rules.
        if all(line.seat is not None for line in said) and (game := bundled_game_of(self.match.sources())):
            self.public([Run(game.how_to_play)] if game.how_to_play else [])
        self.said(said)
        self.position()

    def position(self, last_move: str = "", with_boards: bool = True, again: bool = False) -> None:
        """The boards, and then whose move it is or how it ended."""
        view = self.match.state.view(None)
        if view.boards and with_boards:
            self.public([], self._picture(self.match.marked_boards or view.boards, last_move))
        self.public([Run("\n".join(view.lines))] if view.lines else [])
        self.prompt(again)

    def _picture(self, boards: Sequence[Board], last_move: str) -> Attachment:
        from adventure.worlds.matches.boards import as_picture

        number = self.match.record.turns - 1
        caption = (f"Move {number}" if number else "The start") + (f", {shorten(last_move, 60)}" if last_move else "")
        text = "\n\n".join(map(as_text.draw, boards))
        return Attachment(f"move-{number}.png", as_picture.draw(boards, caption), text, is_picture=True, title=caption)

    def prompt(self, again: bool = False) -> None:
        """With *again*, those who already have their options by direct message are not sent them twice."""
        if result := self.match.result:
            words = narration.result_in_words(result, self.titles())
            again_too = "" if self.is_in_adventure else " `> rematch` plays again."
            self.public(note("*{words}*" + again_too, words=words) if words else [])
            return
        decisions = self.match.decisions()
        for decision in decisions:
            seat = self.match.record.seats[decision.seat]
            if not seat.person:
                self.public(note("{title} is thinking.", title=self.title(decision.seat)))
                self.warn_of_a_wait()
            elif decision.secrecy == Secrecy.OPEN and len(decisions) == 1:
                self.public(joined([self._called(decision, "your move."), self.options(decision)]))
                if self.channel:
                    self.context.offer(self.channel, self.buttons(decision))
            else:
                self.public(
                    self._called(
                        decision, "your move. Your options are in a direct message; `> hand` sends them again."
                    )
                )
                if not again:
                    self.private(decision.seat, self.options(decision), self.buttons(decision))

    def warn_of_a_wait(self) -> None:
        """Say so if the engine has to compile before its bots can think."""
        if notice := self.match.rules.warm_up_notice():
            self.public([Run(notice)])

    def _called(self, decision: Decision, words: str) -> Text:
        seat, role = self.match.record.seats[decision.seat], self.match.rules.role(decision.seat)
        return note(
            "{who}{role}, " + words, who=Player(seat.person or "", seat.name), role=f" ({role})" if role else ""
        )

    def options(self, decision: Decision, every: bool = False) -> Text:
        """The prompt, and what can be typed. Without *every*, a long list is cut."""
        listing = described(decision, _OPTIONS_IN_A_LIST if every else _OPTIONS_IN_A_PROMPT)
        if not decision.options:
            how = note("Type `>` and your answer.")
        elif not every and listing.endswith(" more"):
            how = note("Type `>` and one of: {listing}. `> moves` lists them.", listing=listing)
        else:
            how = note("Type `>` and one of: {listing}", listing=listing)
        return joined([[Run(shorten(decision.prompt, 2000))] if decision.prompt else [], how])

    def buttons(self, decision: Decision) -> list[Button]:
        """One for each option. Its value holds the match's stamp, so that an old one is known."""
        start = f"{self.world.id}:{self.match.record.stamp}:{decision.seat}"
        return [Button(label, f"{start}:{at}") for at, label in enumerate(decision.options[:_OPTIONS_IN_A_LIST])]

    def hand(self, seat: int) -> None:
        """Send a seat all that it alone can see."""
        state = self.match.state
        view, decision = state.view(seat), self.match.live.decision_of(seat) if self.match.is_playing else None
        own_boards = (
            [block(as_text.draw(board)) for board in view.boards] if view.boards != state.view(None).boards else []
        )
        held = [Run(shorten("\n".join(view.hand), self.context.limits.output))] if view.hand else []
        text = joined([*own_boards, held, self.options(decision) if decision else []])
        self.private(seat, text or note("You hold nothing secret."), self.buttons(decision) if decision else ())

    def seats(self) -> Text:
        """Who is seated for the next match, and how to join."""
        rules, seats = self.match.next_rules(), self.match.record.seats
        if not rules:
            return note("*{name}* has no rules yet.", name=self.world.name)
        seated = listed(narration.title(rules, at, seat.name) for at, seat in enumerate(seats[: rules.seats[-1]]))
        ways = ["`adventure join` takes a seat"]
        if rules.suits_bots:
            ways.append("`adventure add bot` fills one")
        if len(seats) in rules.seats:
            ways.append("`adventure begin` starts with those who are here")
        return note(
            "*{name}* is for {players}. {seated}, with {free} free.\n" + listed(ways) + ".",
            name=self.world.name,
            players=narration.seats_in_words(rules),
            seated=f"Seated: {seated}" if seats else "No one is seated",
            free=counted(max(rules.seats[-1] - len(seats), 0), "seat"),
        )
