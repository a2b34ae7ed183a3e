"""What a `>` line or a button does at a table."""

from collections.abc import Callable

from adventure.bot.hosts import Host
from adventure.bot.posts import Run, Text, block, note
from adventure.bot.table.announcer import Announcer
from adventure.bot.table.seating import Seating
from adventure.bot.visit import Refusal
from adventure.engines.interface import CHANCE, Choice, Decision, Result, Secrecy
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.wording import listed
from adventure.worlds.library import bundled_game_of
from adventure.worlds.table.moves import Unplayable, names_an_option, read_move
from adventure.worlds.table.narration import is_worth_telling, move_in_words
from adventure.worlds.table.sitting import Table

_HELP = (
    "Type a move after `>`: its words, the start of them, or its number. Or press its button.\n"
    "`> moves` `> board` `> hand` `> hint` `> resign` `> draw` `> takeback`"
)
_MORE_HELP = " `> rematch`\nSeats: `adventure join`, `leave`, `add bot`, `begin`."
# Where free text is asked for, these are answers: guessing "leave" must not give up the match.
_LIKELY_ANSWERS = ("join", "leave", "begin", "look", "rules")


class Playing:
    def __init__(self, host: Host, table: Table, announcer: Announcer, seating: Seating) -> None:
        self.host = host
        self.table = table
        self.announcer = announcer
        self.seating = seating
        self.commands: dict[str, Callable[[], None]] = {
            "help": self.help,
            "rules": self.help,
            "board": self.board,
            "look": self.board,
            "moves": self.moves,
            "hand": self.hand,
            "hint": self.hint,
            "resign": self.resign,
            "draw": self.draw,
            "takeback": self.takeback,
            "rematch": self.rematch,
            "join": lambda: seating.join(host.visit.person),
            "leave": lambda: seating.leave(host.visit.person),
            "begin": seating.begin,
        }

    def line(self, text: str) -> None:
        seat = self.table.seat_of(self.host.visit.person.id)
        decision = self.table.match.decision_of(seat) if seat is not None and self.table.is_playing else None
        word = text.casefold().rstrip(".!?")
        # A game's own move wins over a command of the same name.
        if not (decision and (names_an_option(decision, text) if decision.options else word in _LIKELY_ANSWERS)):
            if word in self.commands:
                self.commands[word]()
                return
            if self.table.has_begun and (answer := self.table.match.state.answer(word)) is not None:
                self.host.visit.send(self.host.visit.message.channel, block(answer), self.host.world)
                return
        decision = self._own_decision()
        try:
            self.move(decision, read_move(self.table.match.state, decision, text))
        except Unplayable as reason:
            if decision.secrecy == Secrecy.OPEN or self.host.visit.message.direct:
                way_out = " `> resign` goes back to the adventure." * (not self.host.is_open_to_others)
                raise Refusal("{reason} `> moves` lists them." + way_out, reason=reason) from None
            raise Refusal("That is not one of your options. `> moves` sends them to you.") from None

    def click(self, stamp: str, seat: str, option: str) -> None:
        if self.table.is_playing and stamp != self.table.sitting.stamp:
            raise Refusal("That button is from an earlier move, {name}.", name=self.host.visit.person.name)
        decision = self._own_decision()
        if seat != str(decision.seat) or not option.isdecimal() or int(option) >= len(decision.options):
            raise Refusal("That button is for someone else.")
        self.move(decision, int(option))

    def move(self, decision: Decision, choice: Choice) -> bool:
        """Returns False if the game's code failed at it."""
        announcer = self.announcer
        words = move_in_words(announcer.title(decision.seat), decision, decision.label_of(choice))
        announcer.remember_boards()
        try:
            said = self.table.play(decision, choice)
        except GameError as error:
            announcer.public(
                note("The game's code failed at that move, so it was not made. The game masters have been told.")
            )
            announcer.fault("a move failed, and the match stays where it was", error)
            return False
        self.table.save("the last move")
        if is_worth_telling(decision, said):
            announcer.public([Run(words)])
        if self.host.visit.message.direct and self.host.visit.message.channel != announcer.channel:
            announcer.private(
                decision.seat, note("You chose {label}.", label=self.table.turn(self.table.sitting.turns - 1)[0].label)
            )
        announcer.said(said)
        if self.table.match.is_mid_round:
            announcer.prompt(again=True)
        else:
            announcer.position(words)
        return True

    # Who may

    def _need_match(self) -> None:
        if not self.table.has_begun:
            raise Refusal("The match has not begun. {seats}", seats=self.announcer.seats())

    def _need_play(self) -> None:
        self._need_match()
        if not self.table.is_playing:
            raise Refusal("The match is over. `> rematch` plays again.")

    def _own_seat(self) -> int:
        self._need_match()
        seat = self.table.seat_of(self.host.visit.person.id)
        if seat is None:
            raise Refusal("You are not in this match, {name}.", name=self.host.visit.person.name)
        return seat

    def _own_decision(self) -> Decision:
        self._need_play()
        decision = self.table.match.decision_of(self._own_seat())
        if self.table.stuck:
            raise Refusal(
                "This match's record no longer fits its rules, so it has stopped. `adventure restart` begins a new one."
            )
        if not decision:
            waiting = listed(
                self.announcer.title(one.seat) for one in self.table.match.state.decisions() if one.seat != CHANCE
            )
            raise Refusal(
                "It is not your move, {name}. We are waiting for {waiting}.",
                name=self.host.visit.person.name,
                waiting=waiting,
            )
        return decision

    def _in_private(self, send: Callable[[], None]) -> None:
        send()
        if not self.host.visit.message.direct:
            self.host.visit.reply("I have sent it to you in a direct message.")

    # The commands

    def help(self) -> None:
        rules = self.table.next_rules()
        if game := bundled_game_of(self.table.sources()):
            self.host.visit.reply("{about}", about=game.about)
        usual = _HELP + _MORE_HELP * self.host.is_open_to_others
        self.host.visit.reply(usual + "{own}", own=f"\n{rules.help}" if rules and rules.help else "")

    def board(self) -> None:
        self._need_match()
        self.announcer.position(asked_for=True, again=True)

    def moves(self) -> None:
        self._need_play()
        decisions = [one for one in self.table.match.state.decisions() if one.seat != CHANCE]
        own = next((one for one in decisions if one.seat == self.table.seat_of(self.host.visit.person.id)), None)
        decision = own or decisions[0]
        text: Text = self.announcer.options(decision, every=True)
        if decision.secrecy == Secrecy.OPEN:
            self.host.visit.send(self.host.visit.message.channel, text, self.host.world)
            self.host.visit.offer(self.host.visit.message.channel, self.announcer.choices(decision))
        else:
            decision = self._own_decision()
            self._in_private(lambda: self.announcer.private(decision.seat, text, self.announcer.choices(decision)))

    def hand(self) -> None:
        seat, match = self._own_seat(), self.table.match
        decision = match.decision_of(seat)
        if match.state.view(seat) == match.state.view(None) and (not decision or decision.secrecy == Secrecy.OPEN):
            raise Refusal("You hold nothing secret, {name}.", name=self.host.visit.person.name)
        self._in_private(lambda: self.announcer.hand(seat))

    def hint(self) -> None:
        decision = self._own_decision()
        if not self.table.match.rules.suits_bots:
            raise Refusal("I cannot play this game, so I have no hint.")
        self.table.sitting.hint_for = decision.seat
        self.announcer.warn_of_a_wait()
        self.table.save(None)

    def give_hint(self, decision: Decision, label: str) -> None:
        self.table.sitting.hint_for = None
        self.table.save(None)
        text = note("{name}, I would play `{label}`.", name=self.table.sitting.seats[decision.seat].name, label=label)
        # A hint is drawn from what the seat has seen, so in a game with secrets it could give one away.
        if decision.secrecy != Secrecy.OPEN or self.table.match.rules.has_secrets:
            self.announcer.private(decision.seat, text)
        else:
            self.announcer.public(text)

    def resign(self) -> None:
        self._need_play()
        self._own_seat()
        self.seating.leave(self.host.visit.person, resigning=True)

    def draw(self) -> None:
        if self._agreed("draw", "offers a draw") is not None:
            self.table.end(Result((0.5,) * len(self.table.sitting.seats), "by agreement"))
            self.table.save("the draw")
            self.announcer.prompt()

    def takeback(self) -> None:
        self._need_play()
        offer = self.table.sitting.offer
        turn = self.table.last_turn_of(offer[1][0] if offer and offer[0] == "takeback" else self._own_seat())
        if turn is None:
            raise Refusal("You have no move to take back.")
        if (asker := self._agreed("takeback", "asks to take back a move")) is not None:
            self.table.take_back(turn)
            self.table.save("the takeback")
            self.announcer.forget_boards()
            self.announcer.public(note("The last move of {title} is taken back.", title=self.announcer.title(asker)))
            self.announcer.position()

    def _agreed(self, what: str, asks: str) -> int | None:
        """Add this person's consent. Once all the people have given theirs, returns the seat that asked."""
        self._need_play()
        seat, sitting = self._own_seat(), self.table.sitting
        agreed = sitting.offer[1] if sitting.offer and sitting.offer[0] == what else []
        agreed = list(dict.fromkeys([*agreed, seat]))
        waiting = [sitting.seats[other].name for other in self.table.people() if other not in agreed]
        if not waiting:
            return agreed[0]
        sitting.offer = (what, agreed)
        self.table.save(None)
        self.announcer.public(
            note(
                "{name} {asks}. {waiting}: type `> {what}` to agree, or play on.",
                name=sitting.seats[agreed[0]].name,
                asks=asks,
                waiting=listed(waiting),
                what=what,
            )
        )
        return None

    def rematch(self) -> None:
        self._own_seat()
        if self.table.is_playing:
            raise Refusal("This match is not over. You can `> resign`, or offer a `> draw`.")
        self.seating.again(rotate=True)
