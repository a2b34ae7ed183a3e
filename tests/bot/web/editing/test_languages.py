from pathlib import Path

import pytest

import adventure.worlds.library
from adventure.bot.cli.local_adventure import LocalAdventure
from adventure.bot.web.editing.checking import problems
from adventure.bot.web.editing.completion import methods
from adventure.bot.web.editing.highlighting import highlight
from adventure.bot.web.editing.open_files import TEMPLATES, template
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.backends import compile_rules

LIMITS = Limits()
LIBRARY = Path(adventure.worlds.library.__file__).parent


def cut(text, start, end):
    return text.encode("utf-16-le")[2 * start : 2 * end].decode("utf-16-le")


def coloured(name, text):
    return [(cut(text, start, end), style) for start, end, style in highlight(name, text, LIMITS)]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.gn", 'let x = f("# no ${1}") # yes', "let:keyword|f:call|# no :string|1:number|# yes:comment"),
        ("a.gambit", 'entity Card /* a\nb */\nfn f() => "x"', 'entity:keyword|Card:type|/* a\nb */:comment|"x":string'),
        ("a.tgdl", 'game "x"; // y\nsetup { a = null; }', "game:keyword|// y:comment|setup:keyword|null:constant"),
        ("a.wckt", "var a: Int = 0x1F; /* b */ f('c');", "var:keyword|0x1F:number|/* b */:comment|'c':string"),
        ("a.gdl", "% a\nlegal(P, go(1)) :- b", "% a:comment|legal:keyword|P:variable|go:call|1:number"),
        ("a.kif", "; a\n(<= (legal ?p b))", "; a:comment|<=:keyword|?p:variable"),
        ("a.chp", "module evaluation // a\nrule b:\n score 1;", "module:keyword|// a:comment|score:keyword|1:number"),
    ],
)
def test_each_language_is_coloured(name, text, expected):
    assert {tuple(each.rsplit(":", 1)) for each in expected.split("|")} <= set(coloured(name, text))


@pytest.mark.parametrize("language", TEMPLATES)
@pytest.mark.parametrize("mistake", ["§", "(", ")", '"', "§ ( ] § § { §"])
def test_a_lexical_error_leaves_the_other_lines_their_colours(language, mistake):
    name, lines = f"a{TEMPLATES[language]}", template(language).split("\n")
    whole = coloured(name, "\n".join(lines))
    lines.insert(6, mistake)
    rest = iter(coloured(name, "\n".join(lines)))
    assert len(whole) > 15
    assert all(piece in rest for piece in whole)


def test_an_unclosed_string_or_comment_has_its_colour():
    assert ('"so far', "string") in coloured("a.gn", 'say("so far\nlet a = 1')
    assert coloured("a.wckt", "var /* so\nvar") == [("var", "keyword"), ("/* so\nvar", "comment")]


def test_places_are_in_the_units_of_the_page():
    text = '\ufeffsay("😀😀\u200b") # 😀\nlet\u00a0a = missing'
    assert {("let", "keyword"), ("# 😀", "comment"), ("😀😀", "string")} <= set(coloured("a.gn", text))
    (problem,) = problems({"a.gn": text}, LIMITS)
    assert cut(text, problem["start"], problem["end"]) == "missing"


@pytest.mark.parametrize("name", ["tide-clock.gn", "holdem.gambit", "fleet.tgdl", "word-hunt.wckt", "bluff.gdl"])
def test_colours_are_in_order_whatever_is_cut_off(name):
    whole = (LIBRARY / name).read_text()[:3000]
    for length in range(200, len(whole), 290):
        edges = [edge for start, end, _ in highlight(name, whole[:length], LIMITS) for edge in (start, end)]
        assert edges and edges == sorted(edges) and 2 * edges[-1] <= len(whole[:length].encode("utf-16-le"))


@pytest.mark.parametrize("language", TEMPLATES)
def test_a_template_checks_and_a_mistake_in_it_is_placed(language):
    name, text = f"a{TEMPLATES[language]}", template(language)
    assert problems({name: text}, LIMITS) == []
    (problem,) = problems({name: f"{text}\n§\n"}, LIMITS)
    assert (problem["severity"], problem["file"], problem["start"]) == ("error", name, len(text) + 1)


@pytest.mark.parametrize("language", [language for language in TEMPLATES if language != "gnomish"])
def test_a_template_plays_to_its_end(language):
    rules = compile_rules(language, [Source(f"a{TEMPLATES[language]}", template(language))], LIMITS)
    match, dice = Match(rules, ["Ann", "Bob"]), Dice(1)
    match.play(None, 0, dice, 10)
    while decisions := match.state.decisions():
        match.play(decisions[0], decisions[0].at_random(dice), dice, 10)
    assert len(match.state.result().scores) == 2


def test_the_adventure_template_can_be_won():
    game = LocalAdventure([Source("a.gn", template("gnomish"))], LIMITS, 0)
    for line in ("search pot", "take key", "unlock door", "north", "ring bell"):
        said = game.type(line).said
    assert game.is_over() and "You have won!" in "".join(said)


def test_an_error_is_put_in_the_file_that_has_it():
    (problem,) = problems({"1.gn": 'let world@a = createRoom("A", "")', "2.gn": "a.nuon()"}, LIMITS)
    assert (problem["file"], problem["start"], problem["end"]) == ("2.gn", 2, 6)
    assert "`noun`" in problem["hint"]


def test_a_warning_is_placed():
    text = template("gdl") + "% @words rung(N) = {Other}\n"
    (problem,) = problems({"a.gdl": text}, LIMITS)
    assert problem["severity"] == "warning" and text[problem["start"] : problem["end"]].endswith("{Other}")


def test_checking_is_under_the_limits():
    (problem,) = problems({"a.gn": "while { true } do { 1 }"}, Limits(steps=1000))
    assert "steps" in problem["message"]


ROOM = 'let hall = createRoom("Hall", "")\n'


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("hall.", "Room."),
        ('hall.noun("box")\n  .', "Noun."),
        ('noun("box").verb("kick", { let n = "a"\n if { n.', "String."),
        ('say("It is ${hall.', "Room."),
        ("def f = { things: List(Int) | while { things.", "List("),
        ('hall.nuon("a")\nsay(§)\nlet = 3\nnoun("b").verb("c", {\n  oops\n  hall.', "Room."),
        ("def twice = { n: Int, by: Int | n * by }\n3.", "Int.twice(Int): Int"),
    ],
)
def test_the_methods_are_those_of_the_thing_before_the_dot(text, first):
    assert methods({"a.gn": ROOM + text}, LIMITS)[0]["signature"].startswith(first)


@pytest.mark.parametrize("text", ['say("The hall.', "# the hall.", "missing.", ""])
def test_no_methods_are_offered_in_prose_or_for_what_is_unknown(text):
    assert methods({"a.gn": ROOM + text}, LIMITS) == []


def test_methods_see_the_earlier_files():
    offered = {each["name"]: each for each in methods({"1.gn": ROOM, "2.gn": "hall."}, LIMITS)}
    assert offered["connect"]["help"] and "portable" not in offered
