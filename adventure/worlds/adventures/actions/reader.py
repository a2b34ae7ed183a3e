"""Reading a line as one of the author's commands or as a standard action, with what is in sight."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from adventure.worlds.adventures.actions import going, people
from adventure.worlds.adventures.actions.attempts import Attempt, Incomplete, Refused
from adventure.worlds.adventures.actions.carry_out import carry_out
from adventure.worlds.adventures.actions.scene import Scene, second_noun_missing
from adventure.worlds.adventures.model.objects import Command
from adventure.worlds.adventures.model.wording import TITLES
from adventure.worlds.adventures.model.words import spelt, word_set, words_of
from adventure.worlds.adventures.parsing import chatter, ways
from adventure.worlds.adventures.parsing.matching import ITS_NOUN, MatchedCommand, Matcher
from adventure.worlds.adventures.parsing.noun_phrases import Kind
from adventure.worlds.adventures.parsing.phrases import direction_of
from adventure.worlds.adventures.parsing.requests import Request, basic_request, read_request
from adventure.worlds.adventures.parsing.sight import Ambiguous
from adventure.worlds.adventures.parsing.verbs import is_verb

# In a world that uses the model, these come before the author's fallback whatever they name.
_BEFORE_FALLBACK = frozenset(
    {"look", "inventory", "exits", "help", "examine", "take", "drop", "go", "hint", "score", "map", "recap", "who"}
)

# These are verbs in the table, but a line that starts with one and fits no form is only talk.
_SELDOM_COMMANDS = word_set("i think need want have out no yes about who long short sorry hi hey stop do")


@dataclass
class Meaning:
    # The line without its chatter and slips.
    line: str
    # Raises Refused or Ambiguous.
    do: Callable[[], None]
    is_a_guess: bool = False
    # It is put to a person, and is no command.
    is_speech: bool = False

    @property
    def is_a_weak_guess(self) -> bool:
        return self.is_a_guess and self.line.startswith(("examine ", "look ", "go to "))


class Reader:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.sight = scene.sight
        world, room = scene.world, scene.room
        self.fallback: Command | None = (room and room.hooks.get("fallback")) or world.hooks.get("fallback")
        self.previous_line = world.memory.last_line
        self._requests: dict[str, Request | None] = {}

    @property
    def is_forgiving(self) -> bool:
        """A world with a fallback and nothing of the model may count on seeing every line that it always has."""
        world = self.scene.world
        return not self.fallback or bool(world.hints or world.score) or self.sight.has_modelled_nouns

    def plainer(self, line: str) -> list[str]:
        """The line with more and more of its chatter taken off."""
        return chatter.plainer_lines(line, self.is_verb)

    def plainest(self, line: str) -> str:
        """The line with all its chatter taken off."""
        return [line, *self.plainer(line)][-1]

    def trimmed(self, line: str) -> str:
        """Like `plainest`, but a question stays a question."""
        return [line, *chatter.trimmed_lines(line, self.is_verb)][-1]

    def is_verb(self, word: str) -> bool:
        """Does a standard form start with it, or one of the author's commands that is in reach?"""
        if is_verb(word):
            return True
        if not self.scene.synonyms.has_verb(word):
            return False
        # A command may start with a name, as "Mrs Dunn did it" does.
        return not (word in TITLES or self.sight.fitting(words_of(word)) or ways.last_seen(self.sight, word))

    def starts_with_verb(self, line: str) -> bool:
        """Does it, once the chatter is off?"""
        first = spelt(words_of(self.trimmed(line))[:1])
        return self.is_verb(first) and first not in _SELDOM_COMMANDS

    def authors(self, line: str) -> MatchedCommand | None:
        """The author's own command, verb or exit for a line. Raises Ambiguous."""
        match = Matcher(self.sight, line, self.scene.context.budget).match()
        is_getting_out = self.scene.world.players_inside and direction_of(line) == "out"
        return None if match and match.command.leads_to and is_getting_out else match

    def is_authors(self, line: str) -> bool:
        """Does one of the author's commands take the line, as it was typed?"""
        try:
            return self.authors(line) is not None
        except Ambiguous:
            return True

    def as_written(self, line: str) -> Meaning | None:
        """What every world has always understood."""
        if match := self.authors(line):
            # A command such as "use oar" names a noun without having a slot for it.
            match.nouns = match.nouns or [noun for noun in [self.sight.mentioned(words_of(line))] if noun]
            return Meaning(line, partial(self.obey, match))
        if way := ways.way_named(self.sight, words_of(line)):
            return Meaning(line, partial(going.follow, self.scene, [way]))
        request = basic_request(self.sight, line)
        return Meaning(line, partial(carry_out, self.scene, request)) if request else None

    def obey(self, match: MatchedCommand) -> None:
        """Run the command, or take the exit."""
        self.scene.note(*match.nouns)
        if match.command.leads_to:
            going.follow(self.scene, [match.command])
        else:
            self.scene.obey(match)

    def request(self, line: str) -> Request | None:
        """The line as a standard action, even if it names what is not here."""
        if line not in self._requests:
            self._requests[line] = read_request(self.sight, line, self.scene.context.budget)
        return self._requests[line]

    def standard(self, line: str, is_exact: bool) -> Meaning | None:
        """The line as a standard action on things that are here. If exact, no word may have been bent."""
        request = self.request(line)
        if not request or not (request.is_exact if is_exact else request.is_whole):
            return None
        if request.lacks_thing and chatter.is_only_chatter(line):
            return None
        if is_exact and self._leaves_it_to_the_author(request) and (found := self.authors_loosely(line)):
            return found
        if self.fallback and not self._comes_before_fallback(request):
            return None
        return Meaning(line, partial(carry_out, self.scene, request))

    def _leaves_it_to_the_author(self, request: Request) -> bool:
        """Are there two nouns that the standard action has no use for, in that order?"""
        if not (request.thing and request.other and len(request.thing.nouns) == len(request.other.nouns) == 1):
            return False
        action, thing, other = request.action, request.thing.nouns[0], request.other.nouns[0]
        return not action.is_meant_for(thing, other) and not self.scene.authors_version(
            Attempt(action.name, thing, other)
        )

    def _comes_before_fallback(self, request: Request) -> bool:
        nouns = [noun for phrase in request.phrases for part in (phrase, *phrase.others) for noun in part.nouns]
        if any(noun.is_modelled for noun in nouns):
            return True
        if request.action.name in _BEFORE_FALLBACK:
            is_idle = any(
                phrase.kind in (Kind.SCENERY, Kind.SELF) or (phrase.kind == Kind.PLACE and not phrase.route)
                for phrase in request.phrases
            )
            return not request.lacks_thing and not is_idle
        if not nouns and request.action.name in ("ask", "tell", "talk to", "exit"):
            return bool(
                self.scene.world.players_inside if request.action.name == "exit" else people.listeners(self.scene)
            )
        thing, other, *_ = *nouns, None, None
        return self.scene.authors_version(Attempt(request.action.name, thing, other, request.text)) is not None

    def authors_loosely(self, line: str) -> Meaning | None:
        """An author's verb with its nouns in any order, with stray particles, or with a noun left out."""
        synonyms, words = self.scene.synonyms, [word.text for word in words_of(line)]
        if not (candidates := synonyms.by_first_word(line)) or (nouns := synonyms.nouns_in(words[1:])) is None:
            return None
        for command, owner, roles in candidates:
            if match := synonyms.in_any_order(command, owner, roles, nouns):
                return Meaning(line, partial(self.obey, match))
        if self.fallback or is_verb(words[0]):
            return None
        for command, owner, roles in candidates:
            # A tool that the author's verb does not ask for does no harm.
            if roles == [ITS_NOUN] and (match := synonyms.in_any_order(command, owner, roles, nouns[:1])):
                return Meaning(line, partial(self.obey, match))
        if not nouns and any(owner or "{" in command.name for command, owner, _ in candidates):
            return Meaning(line, partial(raising, Incomplete(f"What do you want to {spelt(words_of(line))}?", line)))
        if len(nouns) == 1 and any(len(roles) == 2 for _, _, roles in candidates):
            return Meaning(line, partial(raising, second_noun_missing(words[0], nouns[0], "with")))
        return None


def raising(refusal: Refused) -> None:
    """What a meaning does when it is only a refusal or a question."""
    raise refusal
