"""How the slots in a command's name, as in "put {thing} on {place}", meet its block's parameters."""

from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.wording import counted
from adventure.gnomish.checking.types import INT, NOUN, STRING, Type
from adventure.gnomish.running.blocks import DEFAULT, Block
from adventure.worlds.adventures.model.words import SLOT

_LONGEST_NAME = 200


def _slots(name: str) -> list[str]:
    return [slot.casefold() for slot in SLOT.findall(name)]


def _positions(name: str, block: Block) -> dict[str, int]:
    """A slot fills the parameter of the same name. If the names differ, they are taken in order."""
    slots, parameters = _slots(name), [parameter.casefold() for parameter in block.site.parameter_names]
    if set(slots) <= set(parameters):
        return {slot: parameters.index(slot) for slot in slots}
    return {slot: position for position, slot in enumerate(slots)}


def slot_types(name: str, block: Block) -> dict[str, Type]:
    """The type of the parameter that each slot fills."""
    parameters = block.type.parameters
    return {slot: parameters[position] for slot, position in _positions(name, block).items()}


def block_arguments(name: str, block: Block, values: dict[str, object]) -> list[object]:
    """The slots' values, in the order of the block's parameters."""
    arguments = [DEFAULT] * len(block.site.parameter_names)
    for slot, position in _positions(name, block).items() if values else ():
        arguments[position] = values[slot]
    return arguments


def check_name(name: str, what: str) -> str:
    """The name, trimmed. Raises GameError if it is empty or too long."""
    if not name.strip():
        raise GameError(f"{what} needs a name.")
    if len(name) > _LONGEST_NAME:
        raise GameError(f'the name "{shorten(name, 30)}" is longer than {_LONGEST_NAME} characters.')
    return name.strip()


def check_slots(name: str, response: str | Block) -> None:
    """Refuse a name whose slots cannot fill its block's parameters."""
    slots = _slots(name)
    if len(set(slots)) < len(slots):
        raise GameError(f'two slots in "{name}" have the same name.')
    if not isinstance(response, Block):
        return
    kind, filled = response.type, set(_positions(name, response).values())
    needed = set(range(len(kind.parameters))) - set(kind.defaults)
    if len(slots) > len(kind.parameters) or not needed <= filled:
        raise GameError(
            f'"{name}" has {counted(len(slots), "slot")}, '
            f"but its block takes {counted(len(kind.parameters), 'argument')}.",
            hint='Each slot fills a parameter: `command("eat {food}", { food: Noun | … })`.',
        )
    for slot, slot_type in slot_types(name, response).items():
        if slot_type not in (STRING, INT, NOUN):
            raise GameError(
                f"the slot {{{slot}}} can fill a String, an Int or a Noun, but not {slot_type.described()}."
            )
