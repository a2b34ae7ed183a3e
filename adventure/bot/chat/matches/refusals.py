"""The words for what a match's rules of conduct do not allow."""

from collections.abc import Iterator
from contextlib import contextmanager

from adventure.bot.chat.context import MessageContext, QuietRefusal
from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.matches.narration import seats_in_words
from adventure.worlds.matches.conduct import NotAllowed, Reason

_WORDS = {
    Reason.NO_RULES: "*{world}* has no rules yet. A game master sets them in its command channel.",
    Reason.UNDER_WAY: "A match is under way. Wait for its end.",
    Reason.ALREADY_SEATED: "{name} already has a seat.",
    Reason.NO_SEAT_FREE: "There are no more seats: this game is for {players}.",
    Reason.BOTS_CANNOT_PLAY: "There is no seat for that bot: a bot cannot play where the game asks for free text.",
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
    Reason.NO_HINT: "I cannot play this seat, so I have no hint.",
    Reason.HAS_CHOSEN: "You have already chosen, {name}. We are waiting for {waiting}.",
    Reason.OUT: "You are out, {name}. You may watch, or `adventure leave` and keep your share of the result.",
    Reason.SECRET_SHOWN: "That move cannot be taken back: chance or a secret has been shown since.",
    Reason.NO_TEAM: "You have no team to talk to.",
}


@contextmanager
def worded_refusals(context: MessageContext, announcer: Announcer) -> Iterator[None]:
    """Turn a `NotAllowed` inside into a refusal that only the sender sees."""
    try:
        yield
    except NotAllowed as refused:
        values: dict[str, object] = {"name": (refused.seat or context.person).name, "world": announcer.world.name}
        match refused.reason:
            case Reason.NOT_BEGUN | Reason.WRONG_NUMBER_SEATED:
                values["seats"] = announcer.prompts.lobby()[0]
            case Reason.NO_SEAT_FREE if rules := announcer.match.next_rules():
                values["players"] = seats_in_words(rules)
            case Reason.NOT_THEIR_MOVE | Reason.HAS_CHOSEN:
                values["waiting"] = announcer.prompts.waiting_for()
        raise QuietRefusal(_WORDS[refused.reason], **values) from None
