"""What a match posts: moves, boards, prompts and results. Secrets go by direct message.

Its posts are a series, so only the latest has a prompt and buttons. A person's move starts a new message, and the bots'
replies go on the end of it. The picture waits for the last of them.
"""

from collections.abc import Sequence

from adventure.bot.chat.context import MessageContext
from adventure.bot.chat.matches import clock_words, narration
from adventure.bot.chat.matches.buttons import fingerprint
from adventure.bot.chat.matches.prompts import Prompts
from adventure.bot.chat.posts import DIRECT, Attachment, Button, Post, Run, Text, block, joined, note
from adventure.engines.boards import Board
from adventure.engines.interface import Decision, Result, Said, Secrecy
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.library import bundled_game, bundled_game_of
from adventure.worlds.matches import clocks, secrecy
from adventure.worlds.matches.boards import as_text
from adventure.worlds.matches.stored_match import StoredMatch
from adventure.worlds.storage.catalogue import WorldRecord

_UNRATED_BY = {"replace": "a change of rules", "hint": "a hint", "takeback": "a takeback", "undo": "an undo"}
_OWN_CAPTION = "For your eyes only"
_LONGEST_HAND_IN_A_PROMPT = 300
# Longer rules wait for `> rules`.
_LONGEST_RULES_AT_THE_START = 700


class Announcer:
    def __init__(self, context: MessageContext, world: WorldRecord, match: StoredMatch, is_in_adventure: bool) -> None:
        self.context = context
        self.world = world
        self.match = match
        self.prompts = Prompts(context, world, match)
        # Such a match has no seats to take, and no rematch.
        self.is_in_adventure = is_in_adventure
        # For the picture's caption.
        self.last_move = ""
        self._forget_position()

    def _forget_position(self) -> None:
        self._is_due = self._is_new = self._with_boards = self._with_every_option = False

    @property
    def channel(self) -> str | None:
        return self.context.play_channel(self.world)

    # Lines

    def public(self, text: Text, attachment: Attachment | None = None) -> None:
        """To the play channel, if there is one."""
        if self.channel and (text or attachment):
            self.context.send(self.channel, text, self.world, attachment)

    def reply(self, text: Text) -> None:
        """To wherever the message came from."""
        self.context.send(self.context.message.channel, text, self.world)

    def private(self, seat: int, text: Text, attachment: Attachment | None = None) -> None:
        """Headed with the game's name, since a person may be in several, unless they are the one who wrote."""
        if seat in self.match.people():
            place = self._direct(seat)
            if not (self.context.last_post(place) or self._has_written(seat)):
                self.context.send(place, note("*{name}*", name=self.world.name), self.world)
            self.context.send(place, text, self.world, attachment)

    def _has_written(self, seat: int) -> bool:
        return self.context.message.direct and self.context.person.id == self.match.record.seats[seat].person

    def _direct(self, seat: int) -> str:
        """Always by the person's id, so that their messages are one series, unless the match is played there."""
        person, here = self.match.record.seats[seat].person, self.context.message.channel
        assert person
        return here if here == self.channel and self._has_written(seat) else DIRECT + person

    def said(self, said: Sequence[Said]) -> None:
        """Pass on what the game said, each line to those who hear it."""
        # Each has a limit of its own, so that where one is cut tells nothing of the others.
        left: dict[int | None, int] = {}
        for text, seat in said:
            had = left.get(seat, self.context.limits.output * 2)
            left[seat] = had - len(text) - 1
            if had >= 0:
                line = [Run(text if left[seat] >= 0 else "(The rest is cut.)")]
                self.public(line) if seat is None else self.private(seat, line)

    def fault(self, cause: str, error: GameError | str) -> None:
        """Tell the game masters, since an error shows source. They may be playing, so its details may have to wait."""
        if secrecy.is_contest(self.match) and secrecy.hides_something(self.match):
            whole, error = error, secrecy.without_values(error)
            if error is not whole:
                self.match.record.held_error = str(whole)
        report = note("In *{name}*, {cause}.", name=self.world.name, cause=cause)
        self.context.tell_builders(self.world, joined([report, block(error)]))

    def warn_of_ending(self) -> None:
        """Tell the game masters what the rules left unsaid, when a move has ended the match."""
        if self.match.live.is_over and (warnings := self.match.state.result().warnings):
            report = note("In *{name}*, the match ended with a warning.", name=self.world.name)
            self.context.tell_builders(self.world, joined([report, block("\n".join(warnings))]))

    def rules_in_words(self) -> str:
        """A bundled game's summary, and the author's rules. Other games' comments may hold secrets."""
        rules = self.match.rules if self.match.is_playing else self.match.next_rules()
        own = rules.how_to_play if rules else ""
        game = bundled_game(self.world.bundled) if self.world.bundled else bundled_game_of(self.match.sources())
        return "\n".join(filter(None, [game.summary, own or game.how_to_play])) if game else own

    def beginning(self, said: Sequence[Said]) -> None:
        """The players, how to play, and the first position."""
        clock, own = self.match.record.clock, self.match.rules.how_to_play
        self.public(note("*{name}* begins: {players}.", name=self.world.name, players=listed(self.prompts.titles())))
        self.public([Run(f"The clock: {clock_words.in_words(clock)}.")] if clock else [])
        game = bundled_game_of(self.match.sources())
        # A game that speaks for itself, and has no rules apart, gives them as it goes.
        if game and game.how_to_play and (own or all(line.seat is not None for line in said)):
            self.public([Run(game.how_to_play), *(note(" `> rules` has the rest.") if own else [])])
        elif own:
            self.public(
                [Run(own)] if len(own) <= _LONGEST_RULES_AT_THE_START else note("`> rules` has the rules in full.")
            )
        if any(seat.level for seat in self.match.record.seats) and (notice := self.match.warm_up_notice()):
            self.match.record.wants_warm_up = True
            self.public([Run(notice)])
        self.said(said)
        self.position()

    # The position

    def note_boards(self, before: Sequence[Board]) -> None:
        """After a move, mark what it has changed."""
        boards = self.match.state.view(None).boards
        if boards != before:
            self.match.marked_boards = narration.with_changes_marked(boards, before)

    def position(self, is_new: bool = True, with_boards: bool = False, with_every_option: bool = False) -> None:
        """Have `finish` show where things stand. Unless it *is_new*, it goes on the end of the last message."""
        self._is_due = True
        self._is_new |= is_new
        self._with_boards |= with_boards
        self._with_every_option |= with_every_option

    def finish(self) -> None:
        """Post the position once, however many moves were made, and send each seat what is new for it."""
        if self._is_due and self.channel:
            if self.match.has_begun:
                self._post_position()
            else:
                self._end_with(self.channel, *self.prompts.lobby())
            if post := self.context.last_post(self.channel):
                post.continues = not self._is_new
        if self.match.has_begun and self.channel:
            asked_in_channel = {decision.seat for decision in self.prompts.in_channel()}
            for seat in self.match.people():
                self._bring_up_to_date(seat, seat in asked_in_channel)
        self._forget_position()

    def _bots_are_replying(self) -> bool:
        decisions = self.match.decisions() if self.match.is_playing and not self.match.stuck else []
        seats = self.match.record.seats
        return bool(decisions) and all(seats[each.seat].level and not each.is_anonymous for each in decisions)

    def _post_position(self) -> None:
        match, view, channel = self.match, self.match.state.view(None), self.channel
        assert channel
        has_changed = match.record.boards_sent != fingerprint(view.boards)
        if view.boards and (self._with_boards or (has_changed and not self._bots_are_replying())):
            match.record.boards_sent = fingerprint(view.boards)
            self.public([], self._picture(self._boards_to_draw(view.boards)))
        lines = [Run("\n".join(view.lines))] if view.lines else []
        if match.result:
            self.public(joined([lines, self._ending(match.result)]))
            self._end_with(channel, [], [] if self.is_in_adventure else [self.prompts.command_button("Rematch")])
            return
        self._mention_direct_messages()
        prompt, buttons = self.prompts.for_channel(self._with_every_option)
        self._end_with(channel, joined([lines, prompt]), buttons)

    def _boards_to_draw(self, boards: tuple[Board, ...]) -> Sequence[Board]:
        people = self.match.people()
        facing = self.match.state.boards_facing(people[0]) if len(people) == 1 else boards
        return facing if facing != boards else self.match.marked_boards or boards

    def _picture(self, boards: Sequence[Board], caption: str = "") -> Attachment:
        from adventure.worlds.matches.boards import as_picture

        number, last_move = self.match.moves_made(), self.last_move
        caption = caption or (f"Move {number}" if number else "The start") + (
            f", {shorten(last_move, 60)}" if last_move else ""
        )
        text = "\n\n".join(map(as_text.draw, boards))
        return Attachment(f"move-{number}.png", as_picture.draw(boards, caption), text, is_picture=True, title=caption)

    def _ending(self, result: Result) -> Text:
        words, unrated_by = narration.result_in_words(result, self.prompts.titles()), self.match.record.unrated_by
        if self.is_in_adventure or not words:
            return note("*{words}*", words=words) if words else []
        unrated = f" It is unrated, after {_UNRATED_BY[unrated_by]}." if unrated_by and result.scores else ""
        return note("*{words}*{unrated} `> rematch` plays again.", words=words, unrated=unrated)

    def _mention_direct_messages(self) -> None:
        record = self.match.record
        has_anonymous = len(self.prompts.named()) < len(self.match.decisions())
        is_by_direct_message = has_anonymous or (clocks.awaited(self.match) and not self.prompts.in_channel())
        if is_by_direct_message and not record.has_mentioned_direct_messages:
            record.has_mentioned_direct_messages = True
            self.public(note("Secret options come by direct message, and `> hand` sends them again."))

    def _end_with(self, place: str, prompt: Text, buttons: list[Button]) -> Post:
        self.context.send(place, [], self.world)
        post = self.context.last_post(place)
        assert post
        post.series, post.prompt, post.buttons = self.world.id, joined([post.prompt, prompt]), buttons or post.buttons
        return post

    # What one seat sees

    def _bring_up_to_date(self, number: int, is_asked_in_channel: bool) -> None:
        match, seat, place = self.match, self.match.record.seats[number], self._direct(number)
        decision = match.live.decision_of(number) if match.is_playing and not is_asked_in_channel else None
        due = fingerprint((match.record.stamp, decision.picks)) if decision else ""
        is_time = match.rules.has_secrets and match.is_playing and not self._bots_are_replying()
        own = self._own_boards(number) if is_time else []
        is_changed = bool(own) and seat.boards_sent != fingerprint(own)
        if is_changed and seat.boards_sent and not (decision or self.context.last_post(place)):
            # With nothing else to say, the new picture takes the place of the last.
            self.context.send(place, [], self.world, self._picture(own, _OWN_CAPTION))
            self._end_with(place, [], []).continues = True
        elif is_changed:
            self._send_boards(number, own)
        seat.boards_sent = fingerprint(own) if own else seat.boards_sent
        if decision and (is_changed or due != seat.options_sent):
            seat.options_sent = due
            self.options(decision)
        elif not decision:
            self.withdraw_options(number)

    def withdraw_options(self, number: int) -> None:
        """Take away the buttons that a seat was sent."""
        seat, place = self.match.record.seats[number], self._direct(number)
        had_some, seat.options_sent = seat.options_sent, ""
        if had_some and place != self.channel:
            post = self.context.last_post(place)
            is_unseen = not post or post.continues
            self._end_with(place, [], []).continues = is_unseen

    def confirm_in_place(self, seat: int, text: Text) -> None:
        """Answer a button in a direct message on the message that had it."""
        self.private(seat, text)
        if (place := self._direct(seat)) != self.channel:
            self._end_with(place, [], []).continues = True

    def _own_boards(self, seat: int) -> list[Board]:
        public = self.match.state.view(None).boards
        return [board for board in self.match.state.view(seat).boards if board not in public]

    def _send_boards(self, seat: int, boards: Sequence[Board]) -> None:
        self.private(seat, [], self._picture(boards, _OWN_CAPTION))
        self._end_with(self._direct(seat), [], [])

    def options(self, decision: Decision, every: bool = False) -> None:
        """Send a seat its question and its options."""
        place, held = self._direct(decision.seat), self.match.state.view(decision.seat).hand
        self.private(decision.seat, self.prompts.question(decision))
        how, buttons = self.prompts.for_seat(decision, every)
        post = self._end_with(place, [], buttons)
        # The hand is wanted beside its options, unless it has just been said.
        hand = "\n".join(line for line in held if Run(line) not in post.text and line not in decision.options[:100])
        is_shown = (
            decision.secrecy == Secrecy.OPTIONS
            and 0 < len(hand) <= _LONGEST_HAND_IN_A_PROMPT
            and Run("\n".join(held)) not in post.text
        )
        self._end_with(place, joined([[Run(hand)] if is_shown else [], how]), buttons)
        post.continues &= place == self.channel

    def hand(self, seat: int) -> None:
        """Send a seat all that it alone can see."""
        self.held(seat)
        if own := self._own_boards(seat):
            self._send_boards(seat, own)
        if self.match.is_playing and (decision := self.match.live.decision_of(seat)):
            self.options(decision)

    def held(self, seat: int) -> None:
        """Send a seat the lines of its hand, and who its team is."""
        held, team = self.match.state.view(seat).hand, self.match.team_of(seat)
        self.private(seat, [Run(shorten("\n".join(held), self.context.limits.output))] if held else [])
        if team and len(team.seats) > 1:
            mates = listed(self.prompts.title(mate) for mate in team.seats if mate != seat)
            self.private(seat, note("`> team TEXT`, typed here, goes to {mates} alone.", mates=mates))
