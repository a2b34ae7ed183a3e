"""A game's own `>` commands. Those that need a search are answered where the bots think, as hints are."""

from adventure.bot.chat.context import MessageContext, QuietRefusal
from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.posts import block, note
from adventure.engines.interface import Analysis
from adventure.worlds.matches.stored_match import StoredMatch


class Questions:
    def __init__(self, context: MessageContext, match: StoredMatch, announcer: Announcer) -> None:
        self.context = context
        self.match = match
        self.announcer = announcer

    def ask(self, question: str) -> bool:
        """Returns False if the game has no such command."""
        match = self.match
        answer, analysis = match.state.answer(question), match.rules.analysis_for(question)
        if analysis == Analysis.AFTER_THE_MATCH and match.is_playing:
            raise QuietRefusal("`> {question}` is for when the match is over.", question=question)
        if answer is not None:
            self.announcer.reply(block(answer))
        if analysis and self._would_spoil_a_rating():
            self.context.whisper(note("The moves that I expect would be a hint, so I keep them back in a rated match."))
        elif analysis and question not in match.record.questions:
            match.record.questions.append(question)
            if notice := match.warm_up_notice():
                self.context.whisper(note("{notice}", notice=notice))
        return answer is not None or analysis is not None

    def _would_spoil_a_rating(self) -> bool:
        """Someone who plays bots alone may give up their own rating, but no one else's."""
        is_alone = self.match.people() == [self.match.seat_of(self.context.person.id)]
        return self.match.is_playing and not self.match.record.unrated_by and not is_alone

    def give_analysis(self, text: str | None) -> None:
        """Answer the first question that waits. With None, the thinking failed."""
        record = self.match.record
        question = record.questions.pop(0)
        if text is None:
            self.announcer.public(note("I could not work out `> {question}`.", question=question))
        elif text:
            self.announcer.public(block(text))
            if self.match.is_playing and not record.unrated_by:
                record.unrated_by = "hint"
                self.announcer.public(note("That counts as a hint, so this match is unrated."))
