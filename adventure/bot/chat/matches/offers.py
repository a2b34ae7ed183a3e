"""Draws and takebacks, which need consent."""

from adventure.bot.chat.context import MessageContext
from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.posts import note
from adventure.engines.toolkit.wording import listed
from adventure.worlds.matches import clocks, conduct
from adventure.worlds.matches.stored_match import Offer, StoredMatch


class Offers:
    """Each command raises `NotAllowed` for what the rules of conduct refuse."""

    def __init__(self, context: MessageContext, match: StoredMatch, announcer: Announcer) -> None:
        self.person = context.person
        self.match = match
        self.announcer = announcer

    def draw(self) -> None:
        """Offer a draw, or agree to one. The bots are asked last, and their answer comes to `take_bots_answer`."""
        offer = conduct.agree(self.match, self.person.id, "draw")
        if self._people_agree(offer, "offers a draw") and not self.match.bots_to_agree():
            self._end_in_draw()

    def take_bots_answer(self, do_agree: bool) -> None:
        """Which of several has refused is not said, since that could give a secret away."""
        bots = self.match.bots_to_agree()
        if do_agree:
            self._end_in_draw()
            return
        self.match.record.offer = None
        who = f"{self.announcer.prompts.title(bots[0])} declines" if len(bots) == 1 else "The bots decline"
        self.announcer.public(note("{who} the draw.", who=who))

    def _end_in_draw(self) -> None:
        conduct.end_in_draw(self.match, "by agreement")
        self.match.save("the draw")
        self.announcer.position()

    def takeback(self) -> None:
        """Ask to take back a move, or agree to that. Bots need not be asked."""
        turn = conduct.turn_to_take_back(self.match, self.person.id)
        offer = conduct.agree(self.match, self.person.id, "takeback")
        if self._people_agree(offer, "asks to take back a move"):
            self.match.take_back(turn)
            clocks.forget_waiting(self.match)
            self.match.save("the takeback")
            title = self.announcer.prompts.title(offer.agreed[0])
            self.announcer.public(note("The last move of {title} is taken back.", title=title))
            self.announcer.position()

    def _people_agree(self, offer: Offer, asks: str) -> bool:
        """If not, those who have yet to are asked."""
        seats, waiting = self.match.record.seats, self.match.people_to_agree(offer)
        if waiting:
            self.announcer.public(
                note(
                    "{name} {asks}. {waiting}: type `> {kind}` to agree, or play on.",
                    name=seats[offer.agreed[0]].name,
                    asks=asks,
                    waiting=listed(seats[seat].name for seat in waiting),
                    kind=offer.kind,
                )
            )
        return not waiting
