"""A game once it is checked: every name is resolved, and every conversion is spelt out."""

from dataclasses import dataclass, field

from adventure.engines.tgdl.checking.types import Class, Routine, Type, Variable
from adventure.engines.toolkit.source import Span


@dataclass(eq=False)
class Question:
    name: str
    # A primitive's name, or the keyword of a class.
    kind: str
    is_auto: bool
    is_optional: bool
    is_list: bool
    is_filtered: bool
    span: Span
    # For when the author gives none.
    prompt: str
    # "secret", "anonymous", "ballot", or nothing.
    secrecy: str
    # Several players are asked at once. Its candidates are then a function of the player.
    is_for_several: bool
    names_whom: bool
    has_clauses: bool
    # Its candidates depend on a secret answer, which they could give away.
    follows_a_secret: bool

    def __post_init__(self) -> None:
        self.is_single = not self.is_list and self.kind != "string" and not self.is_for_several
        self.can_fail = self.is_single and not self.is_optional


@dataclass
class Expression:
    span: Span
    type: Type


@dataclass
class Constant(Expression):
    value: float | str | bool | Class | Routine | Question | None


@dataclass
class Local(Expression):
    variable: Variable


@dataclass
class Operation(Expression):
    """*code* is a template, as in `library.py`."""

    code: str
    operands: list[Expression]
    rest: list[Expression] = field(default_factory=list)


@dataclass
class Kept(Expression):
    """Sets variables, in order, and then gives a value."""

    first: list["Set"]
    value: Expression


@dataclass
class Statement:
    span: Span


@dataclass
class Set(Statement):
    variable: Variable
    value: Expression
    declares: bool = True


@dataclass
class Do(Statement):
    """*code* is a template for a statement."""

    code: str
    operands: list[Expression]


@dataclass
class Return(Statement):
    value: Expression


@dataclass
class If(Statement):
    condition: Expression
    then: list[Statement]
    otherwise: list[Statement]


@dataclass
class Loop(Statement):
    condition: Expression
    body: list[Statement]
    step: list[Statement]


@dataclass
class Jump(Statement):
    leaves: bool


@dataclass
class Sift(Statement):
    """Keeps, of the candidates that a variable holds, those that a filter accepts."""

    candidates: Variable
    each: Variable
    body: list[Statement]
    # Free text cannot be listed, so its variable holds the filters themselves.
    is_text: bool


@dataclass
class Define(Statement):
    """Sets a variable to a function of one value, which sees the variables around it."""

    variable: Variable
    parameter: Variable
    body: list[Statement]


@dataclass(eq=False)
class Function:
    span: Span
    parameters: list[Variable]
    body: list[Statement]
    # Every part of an action is given the event that started it, or null.
    takes_event: bool = False


@dataclass
class Input:
    question: Question
    candidates: Function
    # Gives whom it names to be asked, and its clauses.
    target: Function | None
    # The positions of the earlier inputs that its candidates depend on.
    needs: set[int]


@dataclass
class Behaviour:
    """All that a function or an action does."""

    effect: Function
    # What sets each argument that may be left out.
    defaults: dict[Variable, Statement]
    inputs: list[Input]
    requirements: list[Function]
    triggers: list[tuple[Class, Function | None]]
    priority: float


@dataclass
class Group:
    name: str
    # "square", "row", "column" or "graph".
    shape: str
    rows: list[list[Class]]
    default: Function | None
    is_secret: bool


@dataclass
class Making:
    """How an instance starts out, besides what its base does."""

    constants: dict[str, object]
    attributes: Function | None
    groups: list[Group]
    default: Function | None


@dataclass
class Turn:
    name: str
    phases: dict[str, Function | None]
    default: Function | None
    # The clauses of the choice of action, for a phase, or under None for the whole turn.
    choices: dict[str | None, Function]


@dataclass
class Game:
    span: Span
    seats: range
    setup: Function
    # Each after its base.
    classes: dict[Class, Making]
    globals: list[Class]
    routines: dict[Routine, Behaviour]
    turns: list[Turn]
    # The classes that some input chooses among.
    sought: set[Class]
    has_secrets: bool
    asks_for_text: bool
    how_to_play: str
