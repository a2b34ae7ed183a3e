"""What a line means: the ways of reading it, in the order in which they are tried. Nothing here changes the world."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.actions import going, people
from adventure.worlds.adventures.actions.attempts import Attempt, Incomplete, NotUnderstood, Refused
from adventure.worlds.adventures.actions.carry_out import carry_out
from adventure.worlds.adventures.actions.scene import Scene, second_noun_missing
from adventure.worlds.adventures.model.objects import Command, Trait
from adventure.worlds.adventures.model.words import spelt, words_of
from adventure.worlds.adventures.parsing import chatter, guesses, not_understood, slips, ways
from adventure.worlds.adventures.parsing.matching import ITS_NOUN, MatchedCommand, Matcher
from adventure.worlds.adventures.parsing.noun_phrases import Kind, Phrase, read_phrase
from adventure.worlds.adventures.parsing.phrases import direction_of
from adventure.worlds.adventures.parsing.requests import Request, basic_request, read_request
from adventure.worlds.adventures.parsing.topics import topic_for
from adventure.worlds.adventures.parsing.verbs import ACTIONS, is_verb

# In a world that uses the model, these come before the author's fallback whatever they name.
_BEFORE_FALLBACK = frozenset(
    {"look", "inventory", "exits", "help", "examine", "take", "drop", "go", "hint", "score", "map", "recap", "who"}
)


@dataclass
class Meaning:
    # The line without its chatter and slips.
    line: str
    # Raises Refused or Ambiguous.
    do: Callable[[], None]
    is_a_guess: bool = False


class Reader:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.sight = scene.sight
        world, room = scene.world, scene.room
        self.fallback: Command | None = (room and room.hooks.get("fallback")) or world.hooks.get("fallback")
        self._previous_line = world.memory.last_line
        self._requests: dict[str, Request | None] = {}

    @property
    def is_forgiving(self) -> bool:
        """A world with a fallback and nothing of the model may count on seeing every line that it always has."""
        world = self.scene.world
        return (
            not self.fallback or bool(world.hints or world.score) or any(noun.is_modelled for noun in self.sight.nouns)
        )

    def meaning(self, line: str) -> Meaning | None:
        """None if nothing understands it. Raises Ambiguous."""
        if found := self._as_written(line):
            return found
        if not self.is_forgiving:
            return None
        lines = list(dict.fromkeys([line, *self._plainer(line)]))
        return next(filter(None, self._readings(line, lines)), None)

    def _readings(self, line: str, lines: list[str]) -> Iterator[Meaning | None]:
        if chatter.asks_about_something(line) and self.scene.world.memory.it in people.listeners(self.scene):
            yield self._question_for_someone(line, "", needs_topic=True)
        for text in lines:
            yield self._as_written(text) if text != line else None
            yield self._standard(text, is_exact=True)
        yield self._addressed(line)
        yield self._question_for_someone(line, lines[-1], needs_topic=True) if self._is_idle(lines[-1]) else None
        yield self._going_without_a_verb(lines[-1])
        for text in reversed(lines):
            yield self._authors_loosely(text)
            yield self._standard(text, is_exact=False)
        yield self._question_for_someone(line, lines[-1], needs_topic=bool(self.fallback or self.request(lines[-1])))
        if not self.fallback and len(cures := self._cures(lines[-1])) == 1:
            yield Meaning(cures[0].line, partial(self._run_shown, cures[0]))
        if not self.fallback and (guess := self._guess(line, lines[-1])):
            yield Meaning(guess.line, partial(self._run_shown, guess), is_a_guess=True)

    def _is_idle(self, line: str) -> bool:
        """Does its standard reading, if it has one, name no noun?"""
        request = self.request(line)
        return not request or not any(phrase.nouns or phrase.others for phrase in request.phrases)

    def _going_without_a_verb(self, line: str) -> Meaning | None:
        has_verb = is_verb(first := spelt(words_of(line)[:1])) and not ways.is_direction(first)
        is_a_noun = bool(self.sight.fitting(words_of(line)))
        texts = () if has_verb or is_a_noun else guesses.ways_of_going(line)
        for text in chain(texts, guesses.places_meant_by_there(line, self._previous_line)):
            if (request := self.request(text)) and (place := request.thing):
                is_a_way = ways.is_way(place.text) or any(Trait.DOOR in noun.traits for noun in place.nouns)
                is_here = place.kind == Kind.HERE and place.is_loose
                if place.route or is_here or (is_a_way and request.is_whole and place.text != line):
                    return Meaning(text, partial(carry_out, self.scene, request))
        return None

    def _guess(self, line: str, plainest: str) -> Meaning | None:
        numbers = [word.text for word in words_of(plainest) if word.text.isdecimal()]
        if len(numbers) == 1 and (match := self.scene.synonyms.for_number(numbers[0])):
            return Meaning(numbers[0], partial(self._obey, match))
        within = guesses.commands_within(chatter.without_noise(plainest), self.is_verb)
        request = self.request(plainest)
        looks = () if request else guesses.looks_for_a_question(self.sight, line)
        for text in chain(within, looks):
            found = self._as_written(text) or self._standard(text, is_exact=True)
            guessed = self.request(text)
            if found and not (guessed and (guessed.text or guessed.lacks_thing) and not guessed.thing):
                return found
        return None

    def _plainer(self, line: str) -> list[str]:
        return chatter.plainer_lines(line, self.is_verb)

    def is_verb(self, word: str) -> bool:
        """Does a standard form start with it, or one of the author's commands that is in reach?"""
        return is_verb(word) or (self.scene.synonyms.has_verb(word) and not self.sight.fitting(words_of(word)))

    def starts_with_verb(self, line: str) -> bool:
        """Does it, once the chatter is off?"""
        return self.is_verb(spelt(words_of([line, *self._plainer(line)][-1])[:1]))

    def authors(self, line: str) -> MatchedCommand | None:
        """The author's own command, verb or exit for a line. Raises Ambiguous."""
        match = Matcher(self.sight, line, self.scene.context.budget).match()
        is_getting_out = self.scene.world.players_inside and direction_of(line) == "out"
        return None if match and match.command.leads_to and is_getting_out else match

    def _as_written(self, line: str) -> Meaning | None:
        """What every world has always understood."""
        if match := self.authors(line):
            return Meaning(line, partial(self._obey, match))
        if way := ways.way_named(self.sight, words_of(line)):
            return Meaning(line, partial(going.follow, self.scene, [way]))
        request = basic_request(self.sight, line)
        return Meaning(line, partial(carry_out, self.scene, request)) if request else None

    def _obey(self, match: MatchedCommand) -> None:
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

    def plain_request(self, line: str) -> Request | None:
        """Like `request`, once the chatter is off."""
        return self.request([line, *self._plainer(line)][-1])

    def _standard(self, line: str, is_exact: bool) -> Meaning | None:
        request = self.request(line)
        if not request or not (request.is_exact if is_exact else request.is_whole):
            return None
        if request.lacks_thing and chatter.is_only_chatter(line):
            return None
        if is_exact and self._leaves_it_to_the_author(request) and (found := self._authors_loosely(line)):
            return found
        if self.fallback and not self._comes_before_fallback(request):
            return None
        return Meaning(line, partial(carry_out, self.scene, request))

    def _leaves_it_to_the_author(self, request: Request) -> bool:
        """Are there two nouns that the standard action has no use for, in that order?"""
        if not (request.thing and request.other and len(request.thing.nouns) == len(request.other.nouns) == 1):
            return False
        action, thing, other = request.action, request.thing.nouns[0], request.other.nouns[0]
        is_suited = action.suits_other(other) if action.suits_other else thing.is_modelled and action.suits(thing)
        return not is_suited and not self.scene.authors_version(Attempt(action.name, thing, other))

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

    def _authors_loosely(self, line: str) -> Meaning | None:
        """An author's verb with its nouns in any order, with stray particles, or with a noun left out."""
        synonyms, words = self.scene.synonyms, [word.text for word in words_of(line)]
        if not (candidates := synonyms.by_first_word(line)) or (nouns := synonyms.nouns_in(words[1:])) is None:
            return None
        for command, owner, roles in candidates:
            if match := synonyms.in_any_order(command, owner, roles, nouns):
                return Meaning(line, partial(self._obey, match))
        if self.fallback or is_verb(words[0]):
            return None
        for command, owner, roles in candidates:
            # A tool that the author's verb does not ask for does no harm.
            if roles == [ITS_NOUN] and (match := synonyms.in_any_order(command, owner, roles, nouns[:1])):
                return Meaning(line, partial(self._obey, match))
        if not nouns and any(owner or "{" in command.name for command, owner, _ in candidates):
            return Meaning(line, partial(_refuse, Incomplete(f"What do you want to {spelt(words_of(line))}?", line)))
        if len(nouns) == 1 and any(len(roles) == 2 for _, _, roles in candidates):
            return Meaning(line, partial(_refuse, second_noun_missing(words[0], nouns[0], "with")))
        return None

    def addressee(self, line: str) -> Phrase | None:
        """The butler of "butler, where were you?", even if he is not here."""
        name, comma, said = line.partition(",")
        if not comma or not 0 < len(name.split()) < 5:
            return None
        name = [name, *self._plainer(name)][-1]
        phrase = read_phrase(self.sight, spelt(words_of(name)))
        if len(phrase.nouns) == 1 and ACTIONS["ask"].suits(phrase.nouns[0]):
            return phrase if not phrase.is_loose or not self.starts_with_verb(name) else None
        is_away = name.istitle() and not phrase.nouns and not is_verb(phrase.text.partition(" ")[0])
        is_a_name = is_away and not chatter.is_only_chatter(name) and not ways.is_direction(name)
        return phrase if is_a_name and {"you", "your"} & set(spelt(words_of(said)).split()) else None

    def _addressed(self, line: str) -> Meaning | None:
        if not (name := self.addressee(line)):
            return None
        if not name.nouns:
            absent = not_understood.about_phrase(self.sight, replace(name, kind=Kind.MISSING))
            return Meaning(line, partial(_refuse, Refused(absent)))
        person, said = name.nouns[0], spelt(words_of(chatter.without_noise(line.partition(",")[2])))
        plainest = [said, *self._plainer(said)][-1]
        request = self.request(plainest)
        if match := self.authors(plainest):
            return Meaning(plainest, partial(self._obey, match))
        if request and request.action.name in ("accuse", "ask for") and request.is_exact:
            whom = replace(request, thing=name) if request.action.name == "ask for" else request
            return Meaning(plainest, partial(carry_out, self.scene, whom))
        is_greeting = not said or bool(request and request.action.name == "talk to")
        return self._speaking(line, Attempt("talk to", person) if is_greeting else Attempt("ask", person, text=said))

    def _question_for_someone(self, line: str, plainest: str, needs_topic: bool) -> Meaning | None:
        """With someone to hear it, "where were you last night?" is put to them."""
        present, text = people.listeners(self.scene), spelt(words_of(chatter.without_noise(line)))
        is_question = chatter.is_question(line)
        if len(present) != 1 or not text or (self.starts_with_verb(plainest) and not chatter.starts_a_question(line)):
            return None
        is_talking = self.scene.world.memory.it is present[0]
        has_topic = (is_question or is_talking) and topic_for(self.sight, present[0], text)
        is_to_them = not self.fallback and not {"you", "your"}.isdisjoint(text.split())
        if has_topic or (is_question and (is_to_them or (is_talking and not needs_topic))):
            return self._speaking(line, Attempt("ask", present[0], text=text))
        return None

    def _speaking(self, line: str, attempt: Attempt) -> Meaning:
        def do() -> None:
            self.scene.note(attempt.thing)
            self.scene.perform(attempt)

        return Meaning(line, do)

    def _cures(self, line: str) -> list[Meaning]:
        found = (
            self._as_written(cured) or self._standard(cured, is_exact=True) for cured in slips.cures(self.sight, line)
        )
        return [meaning for meaning in found if meaning]

    def _run_shown(self, guess: Meaning) -> None:
        self.scene.context.say(f"({guess.line})")
        guess.do()

    def refuse(self, line: str) -> None:
        """Answer a line that has no meaning. Raises Refused, unless the author's command takes it after all."""
        plainest = [line, *self._plainer(line)][-1]
        if chatter.is_only_chatter(line):
            raise Refused('Type what you want to do next. "help" lists what you can type.')
        if len(cures := self._cures(plainest)) > 1:
            choices = listed([f'"{cure.line}"' for cure in cures], "or")
            raise NotUnderstood(f"{not_understood.DEFAULT_FALLBACK} Did you mean {choices}?")
        mended = slips.cures(self.sight, plainest)
        if request := self.request(plainest) or (self.request(mended[0]) if len(mended) == 1 else None):
            carry_out(self.scene, request)
            return
        matcher = Matcher(self.sight, plainest, self.scene.context.budget)
        if not matcher.match() and matcher.unseen:
            raise NotUnderstood(not_understood.about_phrase(self.sight, read_phrase(self.sight, spelt(matcher.unseen))))
        has_verb = self.scene.synonyms.has_verb(spelt(words_of(plainest)[:1]))
        raise NotUnderstood(not_understood.about_line(self.sight, plainest, has_verb))


def _refuse(refusal: Refused) -> None:
    raise refusal
