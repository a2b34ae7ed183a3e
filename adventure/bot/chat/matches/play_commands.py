"""What a `>` line or a button does in a match."""

from collections.abc import Callable

from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.matches.move_matching import Unplayable, names_an_option, read_move
from adventure.bot.chat.matches.narration import is_worth_telling, move_in_words
from adventure.bot.chat.matches.seat_commands import SeatCommands
from adventure.bot.chat.posts import Run, Text, block, note
from adventure.engines.interface import Choice, Decision, Secrecy
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.wording import listed
from adventure.worlds.library import bundled_game_of
from adventure.worlds.matches import conduct
from adventure.worlds.matches.stored_match import Offer, StoredMatch

_HELP = (
    "Type a move after `>`: its words, the start of them, or its number. Or press its button.\n"
    "`> moves` `> board` `> hand` `> hint` `> resign` `> draw` `> takeback`"
)
_MORE_HELP = " `> rematch`\nSeats: `adventure join`, `leave`, `add bot`, `begin`."
# Where free text is asked for, these are answers: guessing "leave" must not give up the match.
_LIKELY_ANSWERS = ("join", "leave", "begin", "look", "rules")


class PlayCommands:
    """Each raises `NotAllowed` for what the rules of conduct refuse."""

    def __init__(self, context: MessageContext, match: StoredMatch, announcer: Announcer, seats: SeatCommands) -> None:
        self.context = context
        self.person = context.person
        self.match = match
        self.announcer = announcer
        self.commands: dict[str, Callable[[], None]] = {
            "help": self.help,
            "rules": self.help,
            "board": self.board,
            "look": self.board,
            "moves": self.moves,
            "hand": self.hand,
            "hint": self.hint,
            "resign": seats.resign,
            "draw": self.draw,
            "takeback": self.takeback,
            "rematch": seats.rematch,
            "join": seats.join,
            "leave": seats.leave,
            "begin": seats.begin,
        }

    def line(self, text: str) -> None:
        """Do a command, or else make the move that the text means."""
        seat = self.match.seat_of(self.person.id)
        decision = self.match.live.decision_of(seat) if seat is not None and self.match.is_playing else None
        word = text.casefold().rstrip(".!?")
        # A game's own move wins over a command of the same name.
        if not (decision and (names_an_option(decision, text) if decision.options else word in _LIKELY_ANSWERS)):
            if word in self.commands:
                self.commands[word]()
                return
            if self.match.has_begun and (answer := self.match.state.answer(word)) is not None:
                self.announcer.reply(block(answer))
                return
        decision = conduct.decision_of(self.match, self.person.id)
        try:
            self.move(decision, read_move(self.match.state, decision, text))
        except Unplayable as reason:
            if decision.secrecy == Secrecy.OPEN or self.context.message.direct:
                way_out = " `> resign` goes back to the adventure." if self.announcer.is_in_adventure else ""
                raise Refusal("{reason} `> moves` lists them." + way_out, reason=reason) from None
            raise Refusal("That is not one of your options. `> moves` sends them to you.") from None

    def click(self, stamp: str, seat: str, option: str) -> None:
        """Make a button's move, unless it is old or someone else's."""
        if self.match.is_playing and stamp != self.match.record.stamp:
            raise Refusal("That button is from an earlier move, {name}.", name=self.person.name)
        decision = conduct.decision_of(self.match, self.person.id)
        if seat != str(decision.seat) or not option.isdecimal() or int(option) >= len(decision.options):
            raise Refusal("That button is for someone else.")
        self.move(decision, int(option))

    def move(self, decision: Decision, choice: Choice) -> bool:
        """Returns False if the game's code failed at it."""
        announcer = self.announcer
        words = move_in_words(announcer.title(decision.seat), decision, decision.label_of(choice))
        boards_before = self.match.state.view(None).boards
        try:
            said = self.match.play(decision, choice)
        except GameError as error:
            announcer.public(
                note("The game's code failed at that move, so it was not made. The game masters have been told.")
            )
            announcer.fault("a move failed, and the match stays where it was", error)
            return False
        self.match.save("the last move")
        if is_worth_telling(decision, said):
            announcer.public([Run(words)])
        if self.context.message.direct and self.context.message.channel != announcer.channel:
            announcer.private(
                decision.seat, note("You chose {label}.", label=self.match.turn(self.match.record.turns - 1)[0].label)
            )
        announcer.said(said)
        has_changed = announcer.note_boards(boards_before)
        if self.match.live.is_mid_round:
            announcer.prompt(again=True)
        else:
            announcer.position(words, with_boards=has_changed)
        return True

    def _in_private(self, send: Callable[[], None]) -> None:
        send()
        if not self.context.message.direct:
            self.context.reply("I have sent it to you in a direct message.")

    # The commands

    def help(self) -> None:
        """The rules of a bundled game, and the commands."""
        rules = self.match.next_rules()
        if game := bundled_game_of(self.match.sources()):
            self.context.reply("{about}", about=game.about)
        usual = _HELP if self.announcer.is_in_adventure else _HELP + _MORE_HELP
        self.context.reply(usual + "{own}", own=f"\n{rules.help}" if rules and rules.help else "")

    def board(self) -> None:
        """Show the position again."""
        conduct.need_begun(self.match)
        self.announcer.position(again=True)

    def moves(self) -> None:
        """List every option. Secret ones go to their own seat alone."""
        conduct.need_playing(self.match)
        decisions = self.match.decisions()
        own = next((decision for decision in decisions if decision.seat == self.match.seat_of(self.person.id)), None)
        decision = own or decisions[0]
        text: Text = self.announcer.options(decision, every=True)
        if decision.secrecy == Secrecy.OPEN:
            self.announcer.reply(text)
            self.context.offer(self.context.message.channel, self.announcer.buttons(decision))
        else:
            decision = conduct.decision_of(self.match, self.person.id)
            self._in_private(lambda: self.announcer.private(decision.seat, text, self.announcer.buttons(decision)))

    def hand(self) -> None:
        """Send the sender what only they can see."""
        seat, match = conduct.seat_of(self.match, self.person.id), self.match.live
        decision = match.decision_of(seat)
        if match.state.view(seat) == match.state.view(None) and (not decision or decision.secrecy == Secrecy.OPEN):
            raise Refusal("You hold nothing secret, {name}.", name=self.person.name)
        self._in_private(lambda: self.announcer.hand(seat))

    def hint(self) -> None:
        """Ask a bot to think. Its answer comes to `give_hint`."""
        conduct.ask_for_hint(self.match, self.person.id)
        self.announcer.warn_of_a_wait()
        self.match.save(None)

    def give_hint(self, decision: Decision, label: str) -> None:
        """Tell a seat what the bot would play."""
        self.match.record.hint_for = None
        self.match.save(None)
        text = note("{name}, I would play `{label}`.", name=self.match.record.seats[decision.seat].name, label=label)
        # A hint is drawn from what the seat has seen, so in a game with secrets it could give one away.
        if decision.secrecy != Secrecy.OPEN or self.match.rules.has_secrets:
            self.announcer.private(decision.seat, text)
        else:
            self.announcer.public(text)

    def draw(self) -> None:
        """Offer a draw, or agree to one."""
        if self._is_agreed(conduct.agree(self.match, self.person.id, "draw"), "offers a draw"):
            conduct.end_in_draw(self.match, "by agreement")
            self.match.save("the draw")
            self.announcer.prompt()

    def takeback(self) -> None:
        """Ask to take back a move, or agree to that."""
        turn = conduct.turn_to_take_back(self.match, self.person.id)
        offer = conduct.agree(self.match, self.person.id, "takeback")
        if self._is_agreed(offer, "asks to take back a move"):
            self.match.take_back(turn)
            self.match.save("the takeback")
            title = self.announcer.title(offer.agreed[0])
            self.announcer.public(note("The last move of {title} is taken back.", title=title))
            self.announcer.position()

    def _is_agreed(self, offer: Offer, asks: str) -> bool:
        """If not, those who have yet to agree are asked."""
        waiting = conduct.yet_to_agree(self.match, offer)
        if waiting:
            self.match.save(None)
            self.announcer.public(
                note(
                    "{name} {asks}. {waiting}: type `> {kind}` to agree, or play on.",
                    name=self.match.record.seats[offer.agreed[0]].name,
                    asks=asks,
                    waiting=listed(seat.name for seat in waiting),
                    kind=offer.kind,
                )
            )
        return not waiting
