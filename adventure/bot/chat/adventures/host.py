"""A Gnomish world in chat."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.host import Host
from adventure.bot.chat.matches.host import MatchHost
from adventure.bot.chat.posts import DIRECT, Attachment, Button, Run, Style, Text, block, joined, note
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.adventures.export import export
from adventure.worlds.adventures.game import Adventure, Played
from adventure.worlds.matches import results
from adventure.worlds.matches.ratings import first_seat_won
from adventure.worlds.speech import Player, Speech, To
from adventure.worlds.storage.catalogue import WorldRecord

_MOST_LISTED = 30


class AdventureHost(Host):
    def __init__(self, context: MessageContext, world: WorldRecord, game: Adventure) -> None:
        super().__init__(context, world, game.rows)
        self.game = game
        self._seated = self._challenger()

    # Building

    def run_code(self, sources: Sequence[Source]) -> None:
        """Run scripts, and answer with what they said and the last one's value."""
        context, here = self.context, self.context.message.channel
        had_rooms = self.game.world.players_room is not None
        built = self.game.build(sources, here, context.now, context.person.id)
        self._say(built.said, here, context.play_channel(self.world))
        if built.value is not None:
            one_line = len(built.value) < 100 and "`" not in built.value
            context.send(
                here, [Run("→ "), Run(built.value, Style.CODE)] if one_line else block(built.value), self.world
            )
        elif not any(run.text.strip() for post in context.posts if post.to == here for run in post.text):
            context.reply("Done.")
        if built.invalidated:
            context.reply(
                "That redefined a variable, so these are out of order until they are defined again: {commands}.",
                commands=_some(built.invalidated),
            )
        if not had_rooms and self.game.world.players_room and context.play_channel(self.world) not in (None, here):
            self.welcome()

    def start(self, sources: Sequence[Source], others: str) -> None:
        """Build a bundled adventure, and show its first room."""
        built = self.game.build(sources, self.context.message.channel, self.context.now)
        self._show(Played(built.said))
        self.welcome()
        # The library's own script is the start, not a change to take back.
        self.rows.forget_steps()

    def undone(self) -> None:
        """Go by the rows again. A match under way is cancelled."""
        self.game.reload()
        if self.game.world.party.challenge:
            self.game.cancel_match(self.context.now)
        self._tell_of_cancelling()
        # The players need to know if it changed where they are or what they carry.
        if self.game.world.party.row in self.rows.changes.rows:
            self.tell_players(note("A game master has undone the last change."))
            self.welcome()

    def restart(self) -> None:
        """Build the world afresh from its scripts."""
        said = self.game.restart(self.context.now)
        self.context.reply("*{name}* is back at its start.", name=self.world.name)
        self._tell_of_cancelling()
        self.tell_players(note("The adventure starts again."))
        if self.context.play_channel(self.world):
            self._show(Played([speech for speech in said if speech.to == To.PLAYERS]))
            self.welcome()

    def export(self) -> None:
        """Give a game master the scripts, as one file."""
        self.context.need_game_master(self.world, "export it")
        if self.is_empty():
            raise Refusal("*{name}* has no code yet.", name=self.world.name)
        source = export(self.game.world)
        file = Attachment(f"{self.file_name()}.gn", source.encode(), source)
        self.context.reply_in_secret(self.world, note("The source of *{name}*.", name=self.world.name), file)

    def draw_map(self) -> None:
        """Give a builder the map, with what looks unfinished."""
        from adventure.worlds.adventures.maps import as_picture, as_text, chart

        if self.context.here.edits != self.world.id:
            self.context.need_game_master(self.world, "see its map")
        if not self.game.world.players_room:
            raise Refusal("*{name}* has no rooms yet.", name=self.world.name)
        drawn = chart.of(self.game.world)
        lines = [note("*{name}*: {rooms}.", name=self.world.name, rooms=counted(drawn.room_count, "room"))]
        if len(drawn.places) < drawn.room_count:
            lines.append(note("The map shows the {count} nearest to the players.", count=len(drawn.places)))
        if drawn.unreached:
            lines.append(note("Cannot be reached by any exit: {rooms}.", rooms=_some(drawn.unreached)))
        if drawn.verbless:
            lines.append(note("Nouns with no verb: {nouns}.", nouns=_some(drawn.verbless)))
        file = Attachment(f"{self.file_name()}-map.png", as_picture.draw(drawn), as_text.draw(drawn), is_picture=True)
        self.context.reply_in_secret(self.world, joined(lines), file)

    def status(self) -> Text:
        """Where the players are. A command channel is told more."""
        world, context = self.game.world, self.context
        facts = [f"It has {counted(len(world.atlas.by_number), 'room')}."]
        if world.party.finished:
            facts.append("The adventure is over.")
        elif world.players_room:
            facts.append(
                f"The players are in {world.players_room}, carrying {counted(len(world.party.nouns), 'thing')}."
            )
        if challenger := self._challenger():
            facts.append(f"{challenger.name} is playing {self.game.challenges.name}.")
        if context.here.edits == self.world.id:
            if room := world.or_default(world.editing.get(context.here.id)):
                facts.append(f"This channel's current Room is {room} (id {room.number}).")
            timers = len(world.clock.timers) + len(world.clock.turn_timers)
            facts.append(
                f"It was built by {counted(len(world.history()), 'script')}, and has {counted(timers, 'timer')} set."
            )
        return [Run(" ".join(facts))]

    def is_empty(self) -> bool:
        """Has no script changed it yet?"""
        return self.game.world.last_entry is None

    # Playing

    def welcome(self) -> None:
        """Show the players' room, or the match that is under way."""
        if match := self._match():
            match.welcome()
        elif self.context.play_channel(self.world):
            self._show(self.game.opening(self.context.now))

    def play(self, lines: list[str]) -> None:
        """The lines go to the match while there is one, and then to the adventure."""
        if match := self._own_match():
            lines = match.play_to_the_end(lines)
            self._go_on_after(match)
        if lines:
            played = self.game.play(lines, self.context.person, self.context.now)
            # Silence would look as if the bot had not heard.
            if (
                not any(speech.text.strip() for speech in played.said)
                and not played.failed
                and played.match_opening is None
            ):
                played.said = [Speech("Nothing seems to happen.")]
            self._show(played)

    def click(self, value: str) -> None:
        """Take an exit, or make a move in the match."""
        # An exit's button has only a number after the world's id.
        if (match := self._own_match()) and value.count(":") > 1:
            match.click(value)
            self._go_on_after(match)
            return
        way = next((button.label for button in self._exits() if button.value == value), None)
        if way is None:
            raise Refusal(
                "That button is from earlier, {name}. `> look` shows where things stand.", name=self.context.person.name
            )
        self.context.reply("{name}: {way}", name=self.context.person.name, way=way)
        self.play([way])

    def due_at(self) -> float | None:
        """When the first timer is due."""
        return self.game.next_timer()

    def tick(self) -> None:
        """Run the timers that are due."""
        self._show(self.game.fire_timers(self.context.now))

    def is_over(self) -> bool:
        """Has `finish` been called?"""
        return self.game.world.party.finished

    def _exits(self) -> list[Button]:
        room = self.game.world.players_room
        ways = room.exits() if room and not self.is_over() and not self._challenger() else []
        return [Button(way.name, f"{self.world.id}:{way.order}") for way in ways]

    def _show(self, played: Played) -> None:
        context, channel = self.context, self.context.play_channel(self.world)
        self._say(played.said, channel, channel)
        if channel and played.failed:
            context.send(channel, note("That is out of order. The game masters have been told."), self.world)
        for cause, error in played.faults:
            report = note("In *{name}*, {cause} failed, and changed nothing.", name=self.world.name, cause=cause)
            context.tell_builders(self.world, joined([report, block(error)]))
        if played.match_opening is not None and (match := self._match()):
            match.announcer.beginning(played.match_opening)
        elif channel and self.is_over() and played.said:
            context.send(
                channel, note("*The end.* A game master can begin again with `adventure restart`."), self.world
            )
        elif channel and played.showed_room:
            context.offer(channel, self._exits())

    def _say(self, said: list[Speech], here: str | None, players: str | None) -> None:
        """With no play channel, the builders get what the players would have."""
        for speech in said:
            text = [Run(speech.text, Style.BOLD if speech.is_heading else Style.PLAIN)]
            if isinstance(speech.to, Player):
                places = [DIRECT + speech.to.id]
            else:
                wanted = {To.HERE: [here], To.PLAYERS: [players or here], To.HERE_AND_PLAYERS: [here, players]}[
                    speech.to
                ]
                places = [place for place in dict.fromkeys(wanted) if place]
            for place in places:
                self.context.send(place, text, self.world)
            if not places:
                self.context.tell_builders(self.world, text)

    # A match inside the adventure

    def _challenger(self) -> Player | None:
        challenge = self.game.world.party.challenge
        return challenge.player if challenge else None

    def _match(self) -> MatchHost | None:
        """It is handed each message that is for the match. Its world goes by the game's name."""
        if not self._challenger():
            return None
        world = replace(self.world, name=self.game.challenges.name)
        return MatchHost(self.context, world, self.rows, self.game.challenges.match, is_in_adventure=True)

    def _own_match(self) -> MatchHost | None:
        challenger = self._challenger()
        if challenger and challenger != self.context.person:
            raise Refusal(
                "{who} is playing *{game}*, so please wait for the match to end, {name}.",
                who=challenger.name,
                game=self.game.challenges.name,
                name=self.context.person.name,
            )
        return self._match()

    def _go_on_after(self, host: MatchHost) -> None:
        if result := host.match.result:
            self._show(self.game.end_match(first_seat_won(result), self.context.now))

    def _tell_of_cancelling(self) -> None:
        if self._seated:
            self.context.reply("The match is cancelled.")
            self.tell_players(note("The match is cancelled."))

    def needs_thought(self) -> bool:
        """Has a bot to move, in a match inside the adventure?"""
        match = self._match()
        return bool(match and match.needs_thought())

    def take_thought(self, thought: str) -> None:
        """Make the bot's move, and go on with the adventure if that ends the match."""
        if match := self._match():
            match.take_thought(thought)
            self._go_on_after(match)

    def has_unsaved_changes(self) -> bool:
        """Only a match can have these: the adventure saves at each step."""
        return bool(self._challenger()) and self.game.challenges.match.has_unsaved_changes()

    def finish_message(self) -> None:
        """Record who is in a match now."""
        if match := self._match():
            match.tell_if_stuck()
        # So that a move in a direct message finds its match.
        if (challenger := self._challenger()) != self._seated:
            people = [challenger.id] if challenger else []
            self.context.transaction.then(partial(results.set_seated, world=self.world.id, people=people))
            self._seated = challenger


def _some(names: Sequence[str]) -> str:
    more = [f"{len(names) - _MOST_LISTED:,} more"] if len(names) > _MOST_LISTED else []
    return listed([*names[:_MOST_LISTED], *more])
