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

_REASONS = {"skipped": ("was skipped", "were skipped"), "late": ("ran out of time", "ran out of time")}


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
        played = [
            decision for decision in idle if decision.is_anonymous or not (is_duel or self._is_given_up(decision))
        ]
        self._give_up([decision.seat for decision in idle if decision not in played], "skipped", may_return=True)
        self._play_for(played, "{names} did not answer, so the game goes on without waiting.")

    def _is_given_up(self, decision: Decision) -> bool:
        return decision.default is None or conduct.can_hand_over(self.match, [decision.seat])

    def enforce_time(self) -> list[int]:
        """Act on the deadlines that have passed. Returns the seats that they were for."""
        now, match = self.context.running_time, self.match
        passed: dict[int, clocks.Deadline] = {}
        for deadline in clocks.deadlines(match):
            if deadline.at <= now:
                passed.setdefault(deadline.decision.seat, deadline)
        played = {
            seat: decision
            for seat, (_, decision, is_final) in passed.items()
            if not is_final and (decision.is_anonymous or decision.default is not None)
        }
        is_final = any(deadline.is_final for deadline in passed.values())
        self._give_up(sorted(passed.keys() - played.keys()), "late", may_return=not is_final)
        if played and match.is_playing:
            match.record.timeouts_in_a_row += 1
            self._play_for(list(played.values()), "Time is up for {names}.")
            if match.is_playing and clocks.is_paused(match):
                self.announcer.public(
                    note("No one has moved for a long while, so the time stands still until someone does.")
                )
        return list(passed)

    def _give_up(self, seats: list[int], why: str, may_return: bool) -> None:
        """All at once, so that the order of the seats decides nothing."""
        match, announcer = self.match, self.announcer
        if not seats:
            return
        called = [announcer.prompts.called(seat) for seat in seats]
        of_one, of_several = _REASONS[why]
        reason = f"{listed(match.record.seats[seat].name for seat in seats)} {of_several if len(seats) > 1 else of_one}"
        for seat in seats:
            announcer.withdraw_options(seat)
        way_back = note(" `adventure join` takes it back.") if may_return else []
        for who, bot in zip(called, conduct.give_up(match, seats, True, reason, may_return), strict=False):
            announcer.public(
                note("{who} {why}, and {bot} takes the seat.{back}", who=who, why=of_one, bot=bot.name, back=way_back)
            )
        match.save(f"that {reason}")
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
