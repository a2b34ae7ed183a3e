"""Correcting a world's source: `replace`, and the button under an edited code block."""

import json
from functools import partial

from adventure.bot.chat.adventures.host import AdventureHost
from adventure.bot.chat.command_syntax import ChatCommand
from adventure.bot.chat.commands import building
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.matches.host import MatchHost
from adventure.bot.chat.posts import Button, block
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.adventures.origins import fingerprint
from adventure.worlds.adventures.rebuilding import Correction
from adventure.worlds.backends import GNOMISH, engine_of
from adventure.worlds.storage import edits
from adventure.worlds.storage.edits import Edit

# An edit's button has this, the edited message's id and the fingerprint of its new code.
EDIT_BUTTON = "edit "


def replace(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`replace`. Its code has been fetched by now."""
    message = context.message
    if not context.edited:
        raise Refusal(building.NOT_A_COMMAND_CHANNEL)
    if message.problem:
        raise Refusal("{problem} Nothing was changed.", problem=message.problem)
    if not message.sources:
        raise Refusal(
            "Put the new code in the same message as `adventure {words}`: a code block, an attached file "
            "or a gist's address. `adventure export` gives the source as it is.",
            words=f"{command.words} {command['number']}".strip(),
        )
    host = cache.host(context, context.edited)
    if not isinstance(host, AdventureHost) or host.is_empty():
        if command["number"]:
            raise Refusal("*{name}* has no numbered scripts, so leave the number out.", name=host.world.name)
        # A game's rules are always replaced whole.
        if context.config.is_workshop and isinstance(host, MatchHost) and not host.is_empty():
            if (engine := engine_of(message.sources) or host.world.engine) != host.world.engine:
                raise GameError(f"this is code for {engine}, but the world uses {host.world.engine}.")
            host.correct(message.sources)
        else:
            building.run(context, cache)
        return
    if (engine := engine_of(message.sources) or GNOMISH) != GNOMISH:
        raise GameError(f"this is code for {engine}, but the world uses {GNOMISH}.")
    numbers, count = [int(command["number"])] if command["number"] else [], len(host.game.world.history())
    if numbers and not 1 <= numbers[0] <= count:
        raise Refusal(
            "There is no script {number}: *{name}* has {scripts}. `adventure scripts` lists them.",
            number=numbers[0],
            name=host.world.name,
            scripts=counted(count, "script"),
        )
    host.correct(Correction(message.sources, context.person.id, numbers), afresh=command.words.startswith("force"))


def offer_edit(context: MessageContext, cache: WorldCache) -> None:
    """An edit never runs by itself. If its code was a script, offer to correct that."""
    message, database = context.message, context.catalogue.database
    host = cache.host(context, context.world_here())
    if isinstance(host, AdventureHost) and message.edit_of:
        # If the last edit was never taken up, the script is still as it was before that one.
        earlier = edits.find(database, host.world.id, message.edit_of)
        for texts in ([fingerprint(text) for text in message.code_before], earlier.corrects if earlier else []):
            if found := _scripts_among(host, texts, context.person.id):
                edit = Edit(context.person.id, list(found.values()), message.sources)
                context.transaction.then(
                    partial(
                        edits.keep,
                        database=database,
                        world=host.world.id,
                        message=message.edit_of,
                        edit=edit,
                        now=context.now,
                    )
                )
                scripts = f"script{'s' * (len(found) > 1)} {listed(map(str, found))}"
                context.reply(
                    "{name} has edited {scripts}. Nothing changes until this is pressed.",
                    name=context.person.name,
                    scripts=scripts,
                )
                context.offer(context.here.id, [Button(f"Replace {scripts}", _button_value(message.edit_of, edit))])
                return
    raise Refusal("An edited code block does not run. Send it again as a new message.")


def take_up_edit(context: MessageContext, cache: WorldCache) -> None:
    """An edit's button has been pressed."""
    value = context.message.text
    message = value.removeprefix(EDIT_BUTTON).partition(" ")[0]
    edit = edits.find(context.catalogue.database, context.edited.id, message) if context.edited else None
    if not edit or not context.edited:
        raise Refusal("That button is from earlier. Send the code again, with `adventure replace` and its number.")
    if value != _button_value(message, edit):
        raise Refusal("That code has been edited again since, so press the later button.")
    if context.person.id != edit.author:
        context.need_game_master(context.edited, "take up someone else's edit")
    host = cache.host(context, context.edited)
    found = _scripts_among(host, edit.corrects, edit.author) if isinstance(host, AdventureHost) else {}
    if not isinstance(host, AdventureHost) or len(found) < len(edit.corrects):
        raise Refusal("That script has been replaced or undone since. `adventure scripts` lists them as they are.")
    try:
        host.correct(Correction(edit.sources, edit.author, list(found)), afresh=False)
    except GameError as error:
        # A click's error is otherwise taken to come from play, and kept from the channel.
        raise Refusal("{error}\nNothing was changed.", error=block(error)) from None


def _button_value(message: str, edit: Edit) -> str:
    return f"{EDIT_BUTTON}{message} {fingerprint(json.dumps([source.text for source in edit.sources]))}"


def _scripts_among(host: AdventureHost, fingerprints: list[int], author: str) -> dict[int, int]:
    """The author's scripts that have these fingerprints, by number. Of two that are alike, it is the later."""
    numbers = {
        fingerprint(entry.script.source.text): number
        for number, entry in enumerate(host.game.world.history(), 1)
        if entry.script.author == author
    }
    return dict(sorted((numbers[each], each) for each in fingerprints if each in numbers))
