"""A board or card game in chat."""

import io
import json
import zipfile
from collections.abc import Sequence
from functools import partial

from adventure.bot.hosts import Host
from adventure.bot.posts import Attachment, Run, Text, block, note
from adventure.bot.table.announcer import Announcer
from adventure.bot.table.playing import Playing
from adventure.bot.table.seating import Seating
from adventure.bot.visit import Refusal, Visit
from adventure.engines.interface import Result
from adventure.engines.registry import engines
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.files import extension
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.shelf import Shelf
from adventure.worlds.storage import scores
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.table import narration, results
from adventure.worlds.table.sitting import Table

# How many other moves a bot tries when the game's code fails at the one that it chose.
_SECOND_THOUGHTS = 3


class TableHost(Host):
    def __init__(self, shelf: Shelf, visit: Visit, world: WorldRecord, table: Table | None = None) -> None:
        super().__init__(shelf, visit, world)
        self.table = table or Table(shelf, world.engine, visit.limits)
        self.announcer = Announcer(self, self.table)
        self.seating = Seating(self, self.table, self.announcer)
        self.playing = Playing(self, self.table, self.announcer, self.seating)
        self._stored = self._outline()
        self._told_it_is_stuck = False

    # Building

    def run_code(self, sources: Sequence[Source]) -> None:
        had_rules = not self.is_empty()
        rules = self.table.set_rules(sources)
        self.table.save("the last change of rules")
        when = " They hold from the next match." if self.table.is_playing else ""
        self.visit.reply(
            "The rules are set: a game for {players}.{when}", players=narration.seats_in_words(rules), when=when
        )
        for warning in rules.warnings:
            self.visit.send(self.visit.here.id, block(warning))
        if not had_rules:
            self.welcome()

    def start(self, sources: Sequence[Source], others: str) -> None:
        self.table.set_rules(sources)
        self.seating.seat_party(others)
        self.shelf.changes.steps.clear()

    def undone(self) -> None:
        before = self.table.sitting
        self.table.reload()
        self.announcer.forget_boards()
        if self.table.sitting != before:
            self.tell_players(note("A game master has undone the last change."))
            self.welcome()

    def restart(self) -> None:
        if not self.table.has_begun:
            raise Refusal("No match of *{name}* has begun.", name=self.world.name)
        self.seating.again(rotate=False)
        if self.visit.here.plays != self.world.id:
            self.visit.reply("The match of *{name}* has begun again.", name=self.world.name)

    def export(self) -> None:
        """The rules in a command channel, and the match in the play channel."""
        visit, name = self.visit, self.file_name()
        wants_rules = visit.here.plays != self.world.id or not self.table.has_begun
        if wants_rules or (visit.here.edits == self.world.id and visit.is_game_master(self.world)):
            visit.need_game_master(self.world, "export its rules")
            if self.is_empty():
                raise Refusal("*{name}* has no rules yet.", name=self.world.name)
            visit.reply_in_secret(
                self.world, note("The rules of *{name}*.", name=self.world.name), self._rules_file(name)
            )
        if not self.table.has_begun:
            return
        match, result, titles = self.table.match, self.table.result, self.announcer.titles()
        if not result and (match.rules.has_secrets or match.is_mid_round):
            visit.reply("This match has secrets, so its record can be exported only when it is over.")
            return
        own = match.rules.record(match.players, [move.label for move in match.log], result)
        ending, text = own or (
            ".txt",
            narration.record(match, titles, results.in_words(result, titles) if result else ""),
        )
        visit.send(
            visit.here.id, note("The record of the match."), self.world, Attachment(name + ending, text.encode(), text)
        )

    def _rules_file(self, name: str) -> Attachment:
        sources = self.table.sources()
        if len(sources) == 1:
            ending = extension(sources[0].name) or engines()[self.world.engine].extensions[0]
            return Attachment(name + ending, sources[0].text.encode(), sources[0].text)
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
            for source in sources:
                files.writestr(source.name.replace("..", "").lstrip("/"), source.text)
        return Attachment(f"{name}.zip", archive.getvalue(), "\n\n".join(f"{one.name}:\n{one.text}" for one in sources))

    def status(self) -> Text:
        if not self.table.has_begun:
            return self.announcer.seats()
        titles, result = self.announcer.titles(), self.table.result
        moves = counted(self.table.sitting.turns - 1, "move")
        return [
            Run(f"{listed(titles)} have made {moves}. {results.in_words(result, titles) if result else ''}".strip())
        ]

    def is_empty(self) -> bool:
        return not self.table.sources()

    # Playing

    def welcome(self) -> None:
        if self.table.has_begun:
            self.announcer.position(asked_for=True)
        else:
            self.announcer.public(self.announcer.seats())

    def play(self, lines: list[str]) -> None:
        self.play_to_the_end(lines)

    def play_to_the_end(self, lines: list[str]) -> list[str]:
        """Returns the lines that come after the end of a match that has no rematch."""
        for number, line in enumerate(lines):
            if self.table.result and not self.is_open_to_others:
                return lines[number:]
            try:
                self.playing.line(line)
            except Refusal as refusal:
                # The moves before it stand.
                if not number or self.table.has_unsaved_changes():
                    raise
                self.visit.send(self.visit.message.channel, refusal.text)
                break
        return []

    def click(self, value: str) -> None:
        self.playing.click(*value.split(":")[1:])

    def needs_thought(self) -> bool:
        return self.table.to_think_for() is not None

    def take_thought(self, thought: str) -> None:
        """A bot's move or a hint. With no label, its thinking failed, and any move will have to do."""
        stamp, turns, seat, label, fault = json.loads(thought) if thought else (0, 0, self.table.to_think_for(), "", "")
        sitting = self.table.sitting
        if (
            seat is None
            or seat != self.table.to_think_for()
            or (thought and [stamp, turns] != [sitting.stamp, sitting.turns])
        ):
            return
        if fault:
            self.announcer.fault("a bot's thinking failed, so it moves at random", fault)
        dice = Dice(sitting.dice + 1)
        for _ in range(1 + _SECOND_THOUGHTS):
            decision = self.table.match.decision_of(seat)
            assert decision
            choice = decision.choice_for(label) if label else None
            choice = decision.at_random(dice) if choice is None else choice
            if sitting.seats[seat].person:
                self.playing.give_hint(decision, decision.label_of(choice))
                return
            if self.playing.move(decision, choice):
                return
            label = None
        self.table.end(
            Result((), "The match has stopped, since the game's code fails at every move that the bot tries.")
        )
        self.table.save("the end of the match")
        self.announcer.prompt()

    def is_over(self) -> bool:
        return self.table.result is not None

    def is_unsettled(self) -> bool:
        return self.table.has_unsaved_changes()

    # What is kept beside the world

    def _outline(self) -> tuple[list[str], str, Result | None]:
        sitting = self.table.sitting
        return (
            [seat.person for seat in sitting.seats if seat.person and self.table.is_playing],
            sitting.match_id,
            self.table.result,
        )

    def tell_if_stuck(self) -> None:
        if self.table.stuck and not self._told_it_is_stuck:
            self._told_it_is_stuck = True
            self.announcer.fault(
                "the match's record no longer replays, so it stops at its last good move", self.table.stuck
            )

    def finish_visit(self) -> None:
        visit, write = self.visit, self.visit.edits.then
        self.tell_if_stuck()
        (people, match, result), (old_people, old_match, old_result) = self._outline(), self._stored
        if people != old_people:
            write(partial(scores.set_seated, world=self.world.id, people=people))
        if old_result and not result and match == old_match:
            write(partial(scores.forget_result, match=match))
        channel = visit.play_channel(self.world) if result and (match, result) != (old_match, old_result) else None
        if result and result.scores and channel:
            seats = [
                (seat.given_up_by[0], seat.given_up_by[1], 0)
                if seat.given_up_by
                else (seat.person or seat.name, seat.name, score)
                for seat, score in zip(self.table.sitting.seats, result.scores, strict=True)
            ]
            game = self.world.bundled or self.world.name
            write(
                partial(
                    scores.add_result,
                    workspace=self.world.workspace,
                    channel=channel,
                    game=game,
                    match=match,
                    scores=seats,
                )
            )
        self._stored = people, match, result
