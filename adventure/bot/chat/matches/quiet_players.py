"""What happens when a person does not move: reminders, `> skip`, time limits and clocks."""

from collections.abc import Sequence

from adventure.bot.chat.context import MessageContext, QuietRefusal
from adventure.bot.chat.matches import clock_words
from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.matches.moves import Mover
from adventure.bot.chat.matches.prompts import listed_texts
from adventure.bot.chat.posts import note
from adventure.engines.interface import Decision
from adventure.engines.toolkit.wording import listed
from adventure.worlds.matches import clocks, conduct
from adventure.worlds.matches.stored_match import StoredMatch


class QuietPlayers:
    """An anonymous decision is only ever played for its seat, since all else would show whose it is."""

    def __init__(self, context: MessageContext, match: StoredMatch, announcer: Announcer, mover: Mover) -> None:
        self.context = context
        self.match = match
        self.announcer = announcer
        self.mover = mover
        self.idle_seconds = context.config.idle_seconds

    def idle(self) -> list[Decision]:
        """The decisions that may be skipped by now."""
        return clocks.idle(self.match, self.context.running_time, self.idle_seconds)

    def remind(self) -> None:
        """Once for each decision."""
        seats, announcer = self.match.record.seats, self.announcer
        due = [decision for decision in self.idle() if not seats[decision.seat].is_reminded]
        for decision in due:
            seats[decision.seat].is_reminded = True
            if not announcer.prompts.is_asked_in_channel(decision.seat):
                announcer.private(decision.seat, note("The match is waiting for you."))
                announcer.options(decision)
        waiting = [announcer.prompts.called(decision.seat) for decision in due if not decision.is_anonymous]
        waiting += [note("a secret choice")] if len(waiting) < len(due) else []
        if announcer.is_in_adventure:
            remedy = note(" Anyone may now `> take over`, or `> resign` it.")
        else:
            remedy = note(" Any other player may now `> skip`.") if len(self.match.people()) > 1 else []
        if waiting:
            announcer.public(note("Still waiting for {who}.{remedy}", who=listed_texts(waiting), remedy=remedy))

    def skip(self) -> None:
        """Go on without those who have kept the match waiting. Between two, that wins."""
        match, now = self.match, self.context.running_time
        conduct.need_playing(match)
        own, is_duel = conduct.seat_of(match, self.context.person.id), len(match.record.seats) == 2
        others = [decision for decision in clocks.awaited(match) if decision.is_anonymous or decision.seat != own]
        if not others:
            raise QuietRefusal(
                "There is no one to skip: we are waiting for {who}.", who=self.announcer.prompts.waiting_for()
            )
        idle = [decision for decision in self.idle() if decision.is_anonymous or decision.seat != own]
        if not idle:
            left = self.idle_seconds - max(clocks.waited(match, decision.seat, now) for decision in others)
            # No refusal: for a match from a release that kept no times, this starts the wait, and must be stored.
            self.context.whisper(note("Not yet: you may `> skip` in {time}.", time=clock_words.duration(left)))
            return
        if is_duel and (mine := match.live.decision_of(own)) and not mine.is_anonymous:
            raise QuietRefusal("Make your own move first.")
        self.announcer.public(
            note("{name} has called `> skip`.", name=self.context.person.name)
            if any(each.is_anonymous for each in idle)
            else []
        )
        played = []
        for decision in idle:
            if not match.is_playing:
                break
            is_replaced = not is_duel and conduct.can_hand_over(match, decision.seat)
            if decision.is_anonymous or (decision.default is not None and not is_duel and not is_replaced):
                played.append(decision)
            else:
                self._give_up(decision.seat, "was skipped", may_return=True)
        self._play_for(played, "{names} did not answer, so the game goes on without waiting.")

    def enforce_time(self) -> list[int]:
        """Act on the deadlines that have passed. Returns the seats that they were for."""
        now, match = self.context.running_time, self.match
        passed: dict[int, clocks.Deadline] = {}
        for deadline in clocks.deadlines(match):
            if deadline.at <= now:
                passed.setdefault(deadline.decision.seat, deadline)
        played = []
        for seat, (_, decision, is_final) in passed.items():
            if not is_final and (decision.is_anonymous or decision.default is not None):
                played.append(decision)
            elif match.is_playing:
                self._give_up(seat, "ran out of time", may_return=not is_final)
        match.record.timeouts_in_a_row += len(played)
        self._play_for(played, "Time is up for {names}.")
        return list(passed)

    def _give_up(self, seat: int, why: str, may_return: bool) -> None:
        match, announcer, name = self.match, self.announcer, self.match.record.seats[seat].name
        who = announcer.prompts.called(seat)
        announcer.withdraw_options(seat)
        if bot := conduct.give_up(match, seat, True, f"{name} {why}", may_return):
            way_back = note(" `adventure join` takes it back.") if may_return else []
            announcer.public(
                note("{who} {why}, and {bot} takes the seat.{back}", who=who, why=why, bot=bot.name, back=way_back)
            )
        match.save(f"that {name} {why}")
        announcer.position()

    def _play_for(self, decisions: Sequence[Decision], news: str) -> None:
        match, announcer = self.match, self.announcer
        names = [match.record.seats[decision.seat].name for decision in decisions if not decision.is_anonymous]
        if names and match.is_playing:
            announcer.public(note(news, names=listed(names)))
            announcer.position()
        for first in decisions:
            labels: list[str] = []
            while len(labels) < first.picks and match.is_playing and match.live.decision_of(first.seat):
                labels.append(self.mover.for_seat(first.seat, None) or "nothing")
            if labels and first.secrecy.hides_options:
                announcer.private(first.seat, note("You did not answer, so I chose {labels}.", labels=listed(labels)))
