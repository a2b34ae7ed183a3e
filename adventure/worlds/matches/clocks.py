"""How long a match has waited for each person, and how long it will: clocks, time limits and reminders.

All times are the bot's running time. Bots are never timed.
"""

from typing import NamedTuple

from adventure.engines.interface import Decision
from adventure.worlds.matches.stored_match import StoredMatch

# After time has run out this often with no person's move between, no more defaults are played until one comes.
_MOST_TIMEOUTS_IN_A_ROW = 20


class Deadline(NamedTuple):
    at: float
    decision: Decision
    # The person's time for the whole match ends there, and not only that for this move.
    is_final: bool = False


def awaited(match: StoredMatch) -> list[Decision]:
    """The decisions that people have to make now."""
    if not match.is_playing or (match.live and match.stuck):
        return []
    return [decision for decision in match.decisions() if match.record.seats[decision.seat].person]


def start_waiting(match: StoredMatch, now: float) -> None:
    """Start the time of each person who has just been asked, and stop that of those who no longer are."""
    asked, clock = {decision.seat for decision in awaited(match)}, match.record.clock
    for number, seat in enumerate(match.record.seats):
        if number not in asked:
            seat.asked_at, seat.is_reminded = None, False
        elif seat.asked_at is None:
            seat.asked_at = now
        if clock and not clock.is_per_move and match.is_playing and seat.person and seat.seconds_left is None:
            seat.seconds_left = clock.seconds


def forget_waiting(match: StoredMatch) -> None:
    """After going back, or a pause, everyone is asked afresh."""
    match.record.boards_sent = ""
    for seat in match.record.seats:
        seat.asked_at, seat.is_reminded, seat.options_sent, seat.boards_sent = None, False, "", ""


def charge(match: StoredMatch, decision: Decision, now: float) -> None:
    """A decision has been made. Several picks from one list count as one move."""
    seat, clock = match.record.seats[decision.seat], match.record.clock
    if decision.picks > 1:
        return
    if clock and seat.seconds_left is not None and not decision.is_anonymous:
        seat.seconds_left = seconds_left(match, decision.seat, now) + clock.increment
    seat.asked_at, seat.is_reminded = None, False


def note_presence(match: StoredMatch) -> None:
    """A person has moved. If the match was paused, the others' time starts again."""
    for seat in match.record.seats if is_paused(match) else ():
        seat.asked_at = None
    match.record.timeouts_in_a_row = 0


def waited(match: StoredMatch, seat: int, now: float) -> float:
    """How long the match has been waiting for a seat."""
    asked_at = match.record.seats[seat].asked_at
    return 0 if asked_at is None else now - asked_at


def seconds_left(match: StoredMatch, seat: int, now: float) -> float:
    """What is on a seat's clock, counting the time that it is taking now."""
    return max((match.record.seats[seat].seconds_left or 0) - waited(match, seat, now), 0)


def is_paused(match: StoredMatch) -> bool:
    """Has everyone gone? A game must not go on playing defaults, and posting, for ever."""
    return match.record.timeouts_in_a_row >= _MOST_TIMEOUTS_IN_A_ROW


def deadlines(match: StoredMatch) -> list[Deadline]:
    """Earliest first."""
    found, record, clock = [], match.record, match.record.clock
    for decision in awaited(match):
        seat = record.seats[decision.seat]
        if seat.asked_at is None:
            continue
        if is_paused(match) and (decision.default is not None or decision.is_anonymous):
            continue
        if decision.seconds:
            found.append(Deadline(seat.asked_at + decision.seconds, decision))
        # A clock that ran down would show who had the anonymous choice, so that choice has the whole time to itself.
        if clock and (clock.is_per_move or decision.is_anonymous):
            found.append(Deadline(seat.asked_at + clock.seconds, decision))
        elif seat.seconds_left is not None:
            found.append(Deadline(seat.asked_at + seat.seconds_left, decision, is_final=True))
    return sorted(found, key=lambda deadline: deadline.at)


def idle(match: StoredMatch, now: float, idle_seconds: float) -> list[Decision]:
    """The decisions that have been waited for so long that they may be skipped."""
    seats = match.record.seats
    return [
        each for each in awaited(match) if seats[each.seat].is_reminded or waited(match, each.seat, now) >= idle_seconds
    ]


def next_due(match: StoredMatch, idle_seconds: float) -> float | None:
    """When a deadline or a reminder next comes."""
    seats = [match.record.seats[decision.seat] for decision in awaited(match)]
    reminders = [seat.asked_at + idle_seconds for seat in seats if seat.asked_at is not None and not seat.is_reminded]
    return min([*reminders, *(deadline.at for deadline in deadlines(match))], default=None)
