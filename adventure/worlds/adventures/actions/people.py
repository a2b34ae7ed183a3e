"""Talking to people, and giving and showing them things."""

from adventure.engines.toolkit.wording import listed
from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.actions.attempts import Attempt, Incomplete, Instead, NoEffect, Refused
from adventure.worlds.adventures.actions.handling import free_first
from adventure.worlds.adventures.actions.scene import Handler, Scene
from adventure.worlds.adventures.model.objects import Held, Noun, Trait
from adventure.worlds.adventures.model.wording import agreeing, in_capitals, it_does, the, the_start
from adventure.worlds.adventures.parsing.topics import topic_for
from adventure.worlds.adventures.parsing.verbs import ACTIONS

_talks = ACTIONS["ask"].suits


def listeners(scene: Scene) -> list[Noun]:
    """Those who could be spoken to. If one of them was named lately, only that one."""
    by_author = scene.synonyms.nouns_for("ask") or scene.synonyms.nouns_for("talk to")
    present = [noun for noun in scene.sight.nouns if _talks(noun) or noun in by_author]
    people = [noun for noun in present if Trait.PERSON in noun.traits and noun.pronoun != "it"] or present
    return [noun for noun in scene.world.memory.recent if noun in people][:1] or people


def _listener(scene: Scene, verb: str, start: str) -> Noun:
    """Whoever is meant when no one is named. *start* is the line that an answer would complete."""
    present = [noun for noun in listeners(scene) if verb == "talk to" or not noun.topics or noun.pronoun]
    if not present:
        raise Refused(f"There is no one here to {verb}.")
    if len(present) > 1:
        raise Incomplete(f"Who do you want to {verb}: {listed(map(the, present), 'or')}?", start)
    scene.context.say(f"(to {the(present[0])})")
    scene.note(present[0])
    return present[0]


def _silent(noun: Noun) -> NoEffect:
    return NoEffect(f"{it_does(noun)} not answer.")


def _talk_to(scene: Scene, attempt: Attempt) -> str:
    person = attempt.thing
    if not person:
        raise Instead(Attempt("talk to", _listener(scene, "talk to", "talk to")))
    if greeting := person.topics.get("hello"):
        scene.context.respond(greeting)
        return ""
    if person.pronoun == "it" and (noise := person.hooks.get("otherTopics")):
        scene.context.respond(noise)
        return ""
    if person.pronoun == "it" or not (_talks(person) or scene.synonyms.needs_other("ask", person)):
        raise _silent(person)
    raise NoEffect(f'{the_start(person)} {agreeing(person, "waits", "wait")}. Try "ask {person.name} about" something.')


def _raise_topic(scene: Scene, attempt: Attempt) -> str:
    person, text = attempt.thing, attempt.text
    if not person:
        start = f"say {text} to" if attempt.action == "say" else f"discuss {text} with"
        if attempt.action == "say" and not listeners(scene):
            raise Refused("No one answers.")
        knowing = [noun for noun in scene.sight.nouns if noun.topics and topic_for(scene.sight, noun, text)]
        books = [noun for noun in knowing if Trait.PERSON not in noun.traits]
        if books and (
            attempt.verb.startswith(("look", "read")) or not any(noun in knowing for noun in listeners(scene))
        ):
            scene.context.say(f"(in {the(books[0])})")
            raise Instead(Attempt(attempt.action, books[0], text=text))
        if attempt.verb.startswith(("look", "read")):
            raise Refused("There is nothing here in which to look that up.")
        raise Instead(Attempt(attempt.action, _listener(scene, "talk to", start), text=text))
    if text in ("", "about", "something", "about something"):
        raise Incomplete(f"What do you want to ask {the(person)} about?", f"ask {person.name} about")
    if answer := topic_for(scene.sight, person, text) or person.hooks.get("otherTopics"):
        scene.context.respond(answer)
        return ""
    if not _talks(person):
        raise _silent(person)
    raise NoEffect(f"{the_start(person)} {agreeing(person, 'has', 'have')} nothing to say about that.")


def _ask_for(scene: Scene, attempt: Attempt) -> str:
    wanted = attempt.other
    if wanted and not wanted.person_holding() and not attempt.thing:
        raise Instead(Attempt("take", wanted))
    raise Instead(Attempt("ask", attempt.thing, text=attempt.other.name if attempt.other else attempt.text))


def _give(scene: Scene, attempt: Attempt) -> str:
    gift, person = attempt.thing, attempt.other
    if not gift:
        assert person
        raise Incomplete(f"What do you want to give {the(person)}?", f"give {person.name}")
    if not person:
        if Trait.PERSON in gift.traits:
            raise Instead(Attempt("give", None, gift))
        raise Instead(Attempt("give", gift, _listener(scene, "give it to", f"give {gift.name} to")))
    hook = person.hooks.get("onGive")
    if gift is person or not (hook or Trait.PERSON in person.traits):
        if gift is not person and (match := scene.synonyms.for_pair(gift, person)):
            # "Give the hinge some oil."
            scene.obey(match)
            return ""
        raise Refused(f"{the_start(person)} cannot take anything.")
    if not hook or not isinstance(hook.response, Block):
        if topic_for(scene.sight, person, gift.name):
            raise Instead(Attempt("show", gift, person))
        raise Refused(f"{it_does(person)} not want {the(gift)}.")
    free_first(scene, gift)
    said, scene.took_a_turn = len(scene.context.voice.said), True
    is_accepted = scene.context.run(hook.response, gift)
    is_silent = len(scene.context.voice.said) == said
    if not is_accepted:
        if is_silent and topic_for(scene.sight, person, gift.name):
            raise Instead(Attempt("show", gift, person))
        raise Refused(f"{it_does(person)} not want {the(gift)}." if is_silent else "")
    if gift.place is scene.world.party and gift not in person.with_holders():
        gift.move(person, Held.IN)
    return f"You give {the(gift)} to {the(person)}." if is_silent else ""


def _show(scene: Scene, attempt: Attempt) -> str:
    noun, person = attempt.noun, attempt.other
    if not person:
        raise Instead(Attempt("show", noun, _listener(scene, "show it to", f"show {noun.name} to")))
    if topic := topic_for(scene.sight, person, noun.name):
        scene.context.respond(topic)
        return ""
    if not _talks(person):
        raise _silent(person)
    raise NoEffect(f"{the_start(person)} {agreeing(person, 'shows', 'show')} no interest in {the(noun)}.")


def _who_is_here(scene: Scene, _: Attempt) -> str:
    if not scene.sight.is_lit:
        return "It is too dark to see."
    by_author = [*scene.synonyms.nouns_for("ask"), *scene.synonyms.nouns_for("talk to")]
    people = [noun for noun in scene.sight.nouns if Trait.PERSON in noun.traits or noun in by_author]
    return f"Here with you: {in_capitals(people)}." if people else "There is no one here but you."


HANDLERS: dict[str, Handler] = {
    "talk to": _talk_to,
    "ask": _raise_topic,
    "tell": _raise_topic,
    "say": _raise_topic,
    "ask for": _ask_for,
    "give": _give,
    "show": _show,
    "who is here": _who_is_here,
}
