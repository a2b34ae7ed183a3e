"""The first pass: what each file defines and can see, and the members of each class. No body is read yet."""

from collections.abc import Iterator
from itertools import count

from adventure.engines.tgdl.checking import library
from adventure.engines.tgdl.checking.types import (
    NOTHING,
    Attribute,
    Class,
    Collection,
    Routine,
    Type,
    Variable,
    described,
)
from adventure.engines.tgdl.syntax import tree as syntax
from adventure.engines.tgdl.syntax.imports import File
from adventure.engines.tgdl.syntax.parser import only_tag
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError, declared_twice, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import listed, with_article

_HOLDS = {
    "class": ("attribute", "function", "action"),
    "interactable": ("attribute", "function", "action"),
    "stack": ("attribute", "function", "returns", "default"),
    "board": ("attribute", "function", "action", "group", "default"),
    "tile": ("attribute", "function"),
    "connection": ("attribute", "function"),
    "event": ("attribute", "function"),
}
_OTHER_LANGUAGES = {
    **dict.fromkeys(("int", "float", "double"), "Did you mean `number`?"),
    **dict.fromkeys(("var", "let"), "Write the variable's type: `number n = 1;`."),
    "boolean": "Did you mean `bool`?",
    "str": "Did you mean `string`?",
    "void": "For a function that gives nothing, write `returns;`.",
}
RESERVED = ("number", "string", "bool", "player")

Defined = syntax.Class | syntax.Routine


class Declarations:
    def __init__(self, files: list[File], budget: Budget) -> None:
        self.budget = budget
        self._slots = count()
        # All by the identity of a source, or of a definition.
        self._visible = {id(file.source): self._names_in(file) for file in files}
        self._aliases = {
            id(file.source): {imported.alias.name for imported, _ in file.imports if imported.alias} for file in files
        }
        self._meanings: dict[int, Class | Routine] = {}
        # Each after its base.
        self.classes: list[Class] = []
        self.routines: list[Routine] = []

        items = [item for file in files for item in file.items]
        classes = [Class(item.name, item.kind, written=item) for item in items if isinstance(item, syntax.Class)]
        self._meanings |= {id(declared.written): declared for declared in classes}
        for declared in classes:
            self._find_base(declared)
        bases_first = sorted(classes, key=self._depth_of)
        for declared in bases_first:
            # A plain `class` takes the kind of its base.
            if declared.kind == "class" and declared.base:
                declared.kind = declared.base.kind
        for declared in bases_first:
            self._fill(declared)
        for item in items:
            if isinstance(item, syntax.Routine):
                if item.is_action:
                    raise GameError("an action belongs in a class.", item.span, "Put it in a `global class`.")
                self._meanings[id(item)] = self._routine(item, None, None)
        self.globals = [declared for declared in classes if declared.visibility == "global"]
        # Back in the order of declaration, which settles ties between actions.
        places = {id(file.source): at for at, file in enumerate(files)}
        self.routines.sort(
            key=lambda declared_routine: (
                places[id(declared_routine.written.span.source)],
                declared_routine.written.span.start,
            )
        )

    def _names_in(self, file: File) -> dict[str, Defined]:
        names = self._offered_by(file)
        for directive, imported in file.imports:
            if alias := directive.alias:
                if earlier := names.get(alias.name):
                    raise declared_twice(alias.name, alias.span, earlier.span)
                for name, item in self._offered_by(imported).items():
                    if names.setdefault(f"{alias.name}.{name}", item) is not item:
                        raise declared_twice(alias.name, alias.span, names[f"{alias.name}.{name}"].span)
        return names

    def _offered_by(self, file: File) -> dict[str, Defined]:
        """A file's own definitions, and those that it imports with no `as`."""
        reached = [file]
        for imported in reached:
            self.budget.check()
            reached += {
                other: 0 for directive, other in imported.imports if not directive.alias and other not in reached
            }
        names: dict[str, Defined] = {}
        for item in (item for imported in reversed(reached) for item in imported.items):
            if isinstance(item, syntax.Class | syntax.Routine):
                if item.name in RESERVED or (item.name in library.TYPES and isinstance(item, syntax.Class)):
                    raise GameError(f"`{item.name}` is built in.", item.span, "Choose another name.")
                if names.setdefault(item.name, item) is not item:
                    error = declared_twice(item.name, item.span, names[item.name].span)
                    if names[item.name].span.source is not item.span.source:
                        error.hint = 'Rename one, or keep them apart with `import "…" as name;`.'
                    raise error
        return names

    def find(self, name: syntax.Name) -> Class | Routine | None:
        """The class or the function that a name means in its own file."""
        return self._meanings.get(id(self._visible[id(name.span.source)].get(name.name)))

    def names_at(self, span: Span) -> Iterator[str]:
        """The top-level names that a file can see."""
        return iter(self._visible[id(span.source)])

    def check_variable_name(self, name: syntax.Name) -> None:
        """Refuse the name of a built-in type, or of an import."""
        if name.name in RESERVED or name.name.split(".")[0] in self._aliases[id(name.span.source)]:
            what = "a type" if name.name in RESERVED else "an imported file"
            raise GameError(f"`{name.name}` is the name of {what}.", name.span, "Choose another name.")

    def type_of(self, written: syntax.TypeName, depth: int = 0) -> Type:
        """The type that is written. Raises GameError."""
        self.budget.check_nesting(depth, written.span)
        if written.element:
            return Collection(written.name, self.type_of(written.element, depth + 1))
        found = library.TYPES.get(written.name) or self.find(written)
        if found is None or isinstance(found, Routine):
            hint = did_you_mean(written.name, [*library.TYPES, *self.names_at(written.span)])
            hint = _OTHER_LANGUAGES.get(written.name, hint)
            raise GameError(f"there is no type `{written.name}`.", written.span, hint or "Define it, or import it.")
        return found

    def class_of(self, written: syntax.TypeName, kind: str) -> Class:
        """The class that is written, which must be of this kind."""
        found = self.type_of(written)
        if not isinstance(found, Class) or found.kind != kind:
            hint = f"Name something that is declared with `{kind}`."
            raise GameError(f"`{found.name}` is not {with_article(kind)}.", written.span, hint)
        return found

    def _find_base(self, declared: Class) -> None:
        assert declared.written
        if not (written := declared.written.base):
            declared.base = library.ROOTS.get(declared.kind, library.OBJECT)
            return
        base = self.type_of(written)
        if not isinstance(base, Class) or base is library.GROUP:
            raise GameError(f"nothing can inherit from `{base.name}`.", written.span, "Name a class.")
        if declared in base.lineage():
            raise GameError(f"`{declared.name}` inherits from itself.", written.span, "Break the circle.")
        declared.base = base
        self._depth_of(declared)

    def _depth_of(self, declared: Class) -> int:
        self.budget.check()
        depth = len(declared.lineage())
        if declared.written and depth > self.budget.limits.nesting:
            message = f"classes may inherit {self.budget.limits.nesting} deep at most."
            raise LimitError(message, declared.written.span, "Use fewer.")
        return depth

    def _fill(self, declared: Class) -> None:
        written, base = declared.written, declared.base
        assert written and base
        self.budget.check()
        self.classes.append(declared)
        if base.visibility == "global" and written.visibility != "global":
            hint = "Inherit from a class that is not global."
            raise GameError(f"there can be only one {base.name}, since it is global.", written.span, hint)
        declared.visibility = written.visibility or base.visibility
        if written.base and declared.kind != base.kind:
            _add_root(declared, base, written.base.span)
        if written.is_secret and declared.kind not in ("board", "interactable"):
            hint = "Only a board, a group of one, an interactable and an input can."
            raise GameError(f"{with_article(declared.kind)} cannot be secret.", written.span, hint)
        if declared.kind == "stack":
            self._find_card(declared, written, base)
        groups: dict[str, syntax.Group] = {}
        for part in written.parts:
            if (word := _word_for(part)) not in _HOLDS[declared.kind]:
                hint = f"It can hold {listed([f'`{word}`' for word in _HOLDS[declared.kind]])}."
                raise GameError(f"{with_article(declared.kind)} cannot hold `{word}`.", part.span, hint)
            if isinstance(part, syntax.Group) and groups.setdefault(part.name, part) is not part:
                raise declared_twice(part.name, part.span, groups[part.name].span)
            if isinstance(part, syntax.Declaration | syntax.Routine):
                if (twin := declared.members.get(part.name)) and twin.written:
                    raise declared_twice(part.name, part.span, twin.written.span)
                inherited = declared.member(part.name)
                if isinstance(part, syntax.Routine):
                    declared.members[part.name] = self._routine(part, declared, inherited)
                else:
                    declared.members[part.name] = self._attribute(part, inherited)

    def _find_card(self, deck: Class, written: syntax.Class, base: Class) -> None:
        returns = only_tag(written, "returns")
        if returns and isinstance(returns.content, syntax.TypeName):
            deck.card = self.class_of(returns.content, "interactable")
            if base.card and base.card not in deck.card.lineage():
                hint = "Leave `returns` out."
                raise GameError(f"`{base.name}` holds another kind of interactable.", returns.content.span, hint)
        elif base.written and base.card:
            deck.card = base.card
        else:
            raise GameError(f"`{deck.name}` must say what it holds.", written.span, "For example: `returns Card;`.")
        assert deck.card
        deck.members["discard_stack"] = Attribute(Collection("Stack", deck.card), "discards", False)

    def _attribute(self, written: syntax.Declaration, inherited: Attribute | Routine | None) -> Attribute:
        """One that is declared again is the same attribute, with another first value."""
        stated = self.type_of(written.type)
        if not inherited:
            return Attribute(stated, f"a{next(self._slots)}", written=written)
        if isinstance(inherited, Routine):
            raise declared_twice(written.name, written.span, inherited.written.span)
        if not inherited.is_writable:
            raise GameError(f"`{written.name}` is built in.", written.span, "Choose another name.")
        if inherited.type != stated:
            message = f"`{written.name}` is inherited, as {described(inherited.type)}."
            raise GameError(message, written.span, "Keep its type, or choose another name.")
        return Attribute(stated, inherited.slot, written=written)

    def _routine(self, written: syntax.Routine, holder: Class | None, inherited: Attribute | Routine | None) -> Routine:
        self.budget.check()
        for part in written.parts:
            word = _word_for(part)
            if word in (("returns",) if written.is_action else ("trigger", "require", "prio")):
                owner, other = ("an action", "a function") if written.is_action else ("a function", "an action")
                raise GameError(f"{owner} cannot have `{word}`.", part.span, f"Only {other} can.")
        tag = only_tag(written, "returns")
        returns = self.type_of(tag.content) if tag and isinstance(tag.content, syntax.TypeName) else NOTHING
        events = [self.class_of(part.event, "event") for part in written.parts if isinstance(part, syntax.Trigger)]
        routine = Routine(written, holder, f"r{next(self._slots)}", returns, [], set(), [], events)
        seen: dict[str, syntax.Input] = {}
        for part in written.parts:
            if isinstance(part, syntax.Input):
                self.check_variable_name(part)
                if seen.setdefault(part.name, part) is not part:
                    raise declared_twice(part.name, part.span, seen[part.name].span)
                variable = Variable(part.name, self.type_of(part.type), part.span, bool(part.secrecy))
                (routine.arguments if part.modifier == "function" else routine.inputs).append(variable)
                if part.default or part.is_optional:
                    routine.defaulted.add(variable)
        if written.overrides or inherited:
            _override(routine, inherited)
        self.routines.append(routine)
        return routine


def _add_root(declared: Class, base: Class, span: Span) -> None:
    """Any kind can inherit from a plain class, and still has all that is built into its own."""
    if base.kind != "class":
        message = f"{with_article(declared.kind)} cannot inherit from {with_article(base.kind)}."
        raise GameError(message, span, f"Its base can be a `class`, or another `{declared.kind}`.")
    declared.root = library.ROOTS[declared.kind]
    if taken := [name for name in declared.root.members if base.member(name)]:
        message = f"`{base.name}` has `{taken[0]}`, which is built into every {declared.kind}."
        raise GameError(message, span, f"Give it another name in `{base.name}`.")


def _override(routine: Routine, original: Attribute | Routine | None) -> None:
    written = routine.written
    if isinstance(original, Attribute):
        raise GameError(f"`{written.name}` is already an attribute.", written.span, "Choose another name.")
    if not original or original.written.is_action != written.is_action:
        bases = routine.holder.lineage()[1:] if routine.holder else []
        hint = did_you_mean(written.name, [name for base in bases for name in base.members])
        message = f"there is no {_word_for(written)} `{written.name}` to override."
        raise GameError(message, written.span, hint or "Take `override` out, or choose another name.")
    if not written.overrides:
        hint = f"To replace it, write `override {_word_for(written)} {written.name}`."
        raise GameError(f"`{written.name}` is inherited.", written.span, hint)
    pairs = ((routine.arguments, original.arguments), (routine.inputs, original.inputs))
    if (
        (written.tags("returns") and routine.returns != original.returns)
        or (routine.events and routine.events != original.events)
        or any({(v.name, v.type) for v in ours} - {(v.name, v.type) for v in theirs} for ours, theirs in pairs)
    ):
        message = "an override keeps the inputs, the events and the `returns` of the original."
        raise GameError(message, written.span, "Leave them out: they are inherited.")
    routine.overridden, routine.slot, routine.returns = original, original.slot, original.returns
    names = {parameter.name for parameter in routine.defaulted}
    routine.arguments = original.arguments
    routine.defaulted = original.defaulted | {argument for argument in original.arguments if argument.name in names}
    routine.inputs, routine.events = original.inputs, original.events


def _word_for(part: syntax.Node) -> str:
    if isinstance(part, syntax.Routine):
        return "action" if part.is_action else "function"
    if isinstance(part, syntax.Tag):
        return part.name
    return "attribute" if isinstance(part, syntax.Declaration) else type(part).__name__.lower()
