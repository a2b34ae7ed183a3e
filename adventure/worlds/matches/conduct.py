"""The rules of conduct that every match follows: taking seats, whose move it is, consent, and giving up.

There is no wording here. What is not allowed raises `NotAllowed`, and the caller says why in its own words.
"""

from dataclasses import replace
from enum import Enum, auto

from adventure.engines.bots.levels import USUAL_LEVEL
from adventure.engines.interface import Decision, Result, Rules, Said
from adventure.worlds.matches.ratings import Scores, SeatScore
from adventure.worlds.matches.stored_match import Leaver, Offer, Seat, StoredMatch, bot_seat


class Reason(Enum):
    NO_RULES = auto()
    UNDER_WAY = auto()
    ALREADY_SEATED = auto()
    NO_SEAT_FREE = auto()
    BOTS_CANNOT_PLAY = auto()
    NO_PERSON_SEATED = auto()
    WRONG_NUMBER_SEATED = auto()
    NO_SEAT_TO_LEAVE = auto()
    NOT_BEGUN = auto()
    NOT_IN_THE_MATCH = auto()
    NOT_THEIR_MOVE = auto()
    STUCK = auto()
    OVER = auto()
    NOT_OVER = auto()
    NO_MOVE_TO_TAKE_BACK = auto()
    NO_HINT = auto()


class NotAllowed(Exception):
    def __init__(self, reason: Reason, seat: Seat | None = None) -> None:
        self.reason = reason
        # The seat that was asked for, if that is what was refused.
        self.seat = seat


# Seats


def open_seats(match: StoredMatch) -> Rules:
    """Put a finished match away, and return the rules of the one that seats are being taken for."""
    rules = match.next_rules()
    if not rules:
        raise NotAllowed(Reason.NO_RULES)
    if match.is_playing:
        raise NotAllowed(Reason.UNDER_WAY)
    if match.has_begun:
        match.clear()
        match.record.seats = []
    return rules


def take_seat(match: StoredMatch, seat: Seat) -> None:
    """Seat a person or a bot for the next match."""
    rules = open_seats(match)
    if seat.person and match.seat_of(seat.person) is not None:
        raise NotAllowed(Reason.ALREADY_SEATED, seat)
    if is_full(match):
        raise NotAllowed(Reason.NO_SEAT_FREE, seat)
    if seat.level and not rules.suits_bots:
        raise NotAllowed(Reason.BOTS_CANNOT_PLAY, seat)
    match.record.seats.append(seat)


def is_full(match: StoredMatch) -> bool:
    """Are all the seats for the next match taken?"""
    return len(match.record.seats) >= open_seats(match).seats[-1]


def begin(match: StoredMatch) -> list[Said]:
    """Start with those who are seated, and return what the game says."""
    rules = open_seats(match)
    if not match.people():
        raise NotAllowed(Reason.NO_PERSON_SEATED)
    if len(match.record.seats) not in rules.seats:
        raise NotAllowed(Reason.WRONG_NUMBER_SEATED)
    return match.begin()


def seat_again(match: StoredMatch) -> None:
    """Put the match away, finished or not, and keep its seats for another."""
    seats = [replace(seat, given_up_by=None) for seat in match.record.seats]
    match.clear()
    match.record.seats = seats


def seat_for_rematch(match: StoredMatch, person: str) -> None:
    """One who played may ask for it, once the match is over. Everyone moves up a seat."""
    seat_of(match, person)
    if match.is_playing:
        raise NotAllowed(Reason.NOT_OVER)
    seat_again(match)
    match.record.seats.append(match.record.seats.pop(0))


# Who may move


def need_begun(match: StoredMatch) -> None:
    """Refuse unless a match is under way or over."""
    if not match.has_begun:
        raise NotAllowed(Reason.NOT_BEGUN)


def need_playing(match: StoredMatch) -> None:
    """Refuse unless a match is under way."""
    need_begun(match)
    if not match.is_playing:
        raise NotAllowed(Reason.OVER)


def seat_of(match: StoredMatch, person: str) -> int:
    """A person's seat in a match that has begun."""
    need_begun(match)
    seat = match.seat_of(person)
    if seat is None:
        raise NotAllowed(Reason.NOT_IN_THE_MATCH)
    return seat


def decision_of(match: StoredMatch, person: str) -> Decision:
    """What a person has to decide now."""
    need_playing(match)
    decision = match.live.decision_of(seat_of(match, person))
    if match.stuck:
        raise NotAllowed(Reason.STUCK)
    if not decision:
        raise NotAllowed(Reason.NOT_THEIR_MOVE)
    return decision


def ask_for_hint(match: StoredMatch, person: str) -> None:
    """A bot will think for this person's seat."""
    decision = decision_of(match, person)
    if not match.rules.suits_bots:
        raise NotAllowed(Reason.NO_HINT)
    match.record.hint_for = decision.seat


# Consent


def agree(match: StoredMatch, person: str, kind: str) -> Offer:
    """Add a person's consent to the standing offer of this kind, or make a new one. Bots need not be asked."""
    need_playing(match)
    seat, standing = seat_of(match, person), match.record.offer
    agreed = standing.agreed if standing and standing.kind == kind else []
    match.record.offer = Offer(kind, list(dict.fromkeys([*agreed, seat])))
    return match.record.offer


def yet_to_agree(match: StoredMatch, offer: Offer) -> list[Seat]:
    """The people whose consent is still needed."""
    return [match.record.seats[seat] for seat in match.people() if seat not in offer.agreed]


def end_in_draw(match: StoredMatch, reason: str) -> None:
    """End the match with a half for everyone."""
    match.end(Result((0.5,) * len(match.record.seats), reason))


def turn_to_take_back(match: StoredMatch, person: str) -> int:
    """The last turn of whoever has asked for a takeback, or else of this person."""
    need_playing(match)
    offer = match.record.offer
    turn = match.last_turn_of(offer.agreed[0] if offer and offer.kind == "takeback" else seat_of(match, person))
    if turn is None:
        raise NotAllowed(Reason.NO_MOVE_TO_TAKE_BACK)
    return turn


# Giving up


def _seat_to_leave(match: StoredMatch, person: str) -> int:
    seat = match.seat_of(person)
    if seat is None:
        raise NotAllowed(Reason.NO_SEAT_TO_LEAVE)
    return seat


def stand_up(match: StoredMatch, person: str) -> None:
    """Leave a seat while no match is under way."""
    seat = _seat_to_leave(match, person)
    match.clear()
    del match.record.seats[seat]


def give_up(match: StoredMatch, person: str, is_resigning: bool, reason: str) -> Seat | None:
    """Leave a match that is under way. Returns the bot that takes the seat, or None if the match ends for *reason*."""
    leaving, seats = _seat_to_leave(match, person), match.record.seats
    if (is_resigning and len(seats) <= 2) or match.people() == [leaving] or not match.rules.suits_bots:
        match.end(Result(tuple(float(seat != leaving) for seat in range(len(seats))), reason))
        return None
    seats[leaving] = replace(bot_seat(USUAL_LEVEL, seats), given_up_by=Leaver(person, seats[leaving].name))
    match.record.offer = match.record.hint_for = None
    return seats[leaving]


def rated_scores(match: StoredMatch, result: Result) -> Scores:
    """A seat that was given up counts as a loss for whoever left it, whatever the bot did with it."""
    return [
        SeatScore(*seat.given_up_by, 0) if seat.given_up_by else SeatScore(seat.person or seat.name, seat.name, score)
        for seat, score in zip(match.record.seats, result.scores, strict=True)
    ]
