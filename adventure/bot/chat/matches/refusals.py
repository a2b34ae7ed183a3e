"""The words for what a match's rules of conduct do not allow."""

from collections.abc import Iterator
from contextlib import contextmanager

from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.matches.narration import seats_in_words
from adventure.engines.toolkit.wording import listed
from adventure.worlds.matches.conduct import NotAllowed, Reason

_WORDS = {
    Reason.NO_RULES: "*{world}* has no rules yet. A game master sets them in its command channel.",
    Reason.UNDER_WAY: "A match is under way. Wait for its end.",
    Reason.ALREADY_SEATED: "{name} already has a seat.",
    Reason.NO_SEAT_FREE: "There are no more seats: this game is for {players}.",
    Reason.BOTS_CANNOT_PLAY: "A bot cannot play this game, since it asks for answers in free text.",
    Reason.NO_PERSON_SEATED: "A match needs a person in it. `adventure join` takes a seat.",
    Reason.WRONG_NUMBER_SEATED: "{seats}",
    Reason.NO_SEAT_TO_LEAVE: "You have no seat here, {name}.",
    Reason.NOT_BEGUN: "The match has not begun. {seats}",
    Reason.NOT_IN_THE_MATCH: "You are not in this match, {name}.",
    Reason.NOT_THEIR_MOVE: "It is not your move, {name}. We are waiting for {waiting}.",
    Reason.STUCK: (
        "This match's record no longer fits its rules, so it has stopped. `adventure restart` begins a new one."
    ),
    Reason.OVER: "The match is over. `> rematch` plays again.",
    Reason.NOT_OVER: "This match is not over. You can `> resign`, or offer a `> draw`.",
    Reason.NO_MOVE_TO_TAKE_BACK: "You have no move to take back.",
    Reason.NO_HINT: "I cannot play this game, so I have no hint.",
}


@contextmanager
def worded_refusals(context: MessageContext, announcer: Announcer) -> Iterator[None]:
    """Turn a `NotAllowed` inside into a `Refusal`."""
    try:
        yield
    except NotAllowed as refused:
        values: dict[str, object] = {"name": (refused.seat or context.person).name, "world": announcer.world.name}
        match refused.reason:
            case Reason.NOT_BEGUN | Reason.WRONG_NUMBER_SEATED:
                values["seats"] = announcer.seats()
            case Reason.NO_SEAT_FREE if rules := announcer.match.next_rules():
                values["players"] = seats_in_words(rules)
            case Reason.NOT_THEIR_MOVE:
                values["waiting"] = listed(announcer.title(decision.seat) for decision in announcer.match.decisions())
        raise Refusal(_WORDS[refused.reason], **values) from None
