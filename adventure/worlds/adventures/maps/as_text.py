"""A chart in characters. Links that the grid cannot show are listed under it."""

from textwrap import dedent, wrap

from adventure.engines.toolkit.errors import shorten
from adventure.worlds.adventures.maps.chart import UNSEEN, Chart
from adventure.worlds.adventures.maps.layout import Link, step_of
from adventure.worlds.adventures.model.objects import Room

_WIDEST = 160
_GAP = 3
_ARROWS = {(0, -1): "↑", (0, 1): "↓", (1, 0): "→", (-1, 0): "←", (1, -1): "↗", (-1, -1): "↖", (1, 1): "↘", (-1, 1): "↙"}
_LINES = {(0, 1): "│", (1, 0): "─", (1, 1): "╲", (1, -1): "╱"}


def draw(chart: Chart) -> str:
    """The chart as a grid, or as a list of exits if it is too wide."""
    columns = max(x for x, _ in chart.places.values()) + 1
    most = min(24, _WIDEST // columns - _GAP)
    if most < 9:
        return "\n".join(_exits_of(chart, room) for room in chart.places)
    too_long = [room for room in chart.names if len(_name(chart, room)) > most - 2]
    cut = {room: chart.ids.get(room, count) for count, room in enumerate(too_long, 1)}
    labels = {
        room: f"[{shorten((f'{cut[room]} ' if room in cut else '') + _name(chart, room), most - 2)}]"
        for room in chart.places
    }
    widths = [
        max((len(labels[room]) for room, (x, _) in chart.places.items() if x == column), default=1)
        for column in range(columns)
    ]
    # There is a margin all round, for stubs.
    lefts = [sum(widths[:column]) + _GAP * (column + 1) for column in range(columns)]
    rows = [[" "] * (lefts[-1] + widths[-1] + _GAP) for _ in range(2 * max(y for _, y in chart.places.values()) + 3)]

    def write(row: int, column: int, text: str) -> None:
        rows[row + 1][column : column + len(text)] = text

    def start_of(room: Room) -> int:
        x = chart.places[room][0]
        return lefts[x] + (widths[x] - len(labels[room])) // 2

    unshown = []
    for link in chart.links:
        (x, y), (to_x, to_y) = chart.places[link.start], chart.places[link.end]
        step = (to_x - x, to_y - y)
        if step not in _ARROWS:
            unshown.append(link)
            continue
        if link.guarded or link.door or not chart.speaks_for_itself(link):
            unshown.append(link)
        sign = (_LINES.get(step) or _LINES[-step[0], -step[1]]) if link.back else _ARROWS[step]
        if step[1] == 0:
            left, right = (link.start, link.end) if step[0] > 0 else (link.end, link.start)
            begin = start_of(left) + len(labels[left])
            line = "─" * (start_of(right) - begin)
            write(2 * y, begin, line if link.back else line[1:] + "→" if step[0] > 0 else "←" + line[1:])
        else:
            column = lefts[x] + widths[x] // 2 if step[0] == 0 else lefts[max(x, to_x)] - 2
            write(y + to_y, column, sign if rows[y + to_y + 1][column] == " " else "╳")
    for room, (x, y) in chart.places.items():
        write(2 * y, start_of(room), labels[room])
        for across, down in filter(None, map(step_of, chart.stubs.get(room, ()))):
            column = (start_of(room) - 1, lefts[x] + widths[x] // 2, start_of(room) + len(labels[room]))[across + 1]
            if rows[2 * y + down + 1][column] == " ":
                write(2 * y + down, column, "?")
    grid = dedent("\n".join("".join(row).rstrip() for row in rows)).strip("\n")
    key = ["* the players", *(f"{number} {chart.names[room]}" for room, number in cut.items())]
    notes = [";  ".join(key), *_notes(chart)]
    lines = [line for text in notes for line in wrap(text, max(len(rows[0]), 80))]
    return "\n".join([grid, "", *lines, *(_in_words(chart, link) for link in unshown)])


def _notes(chart: Chart) -> list[str]:
    unexplored = ";  ".join(f"{chart.names[room]}: {', '.join(names)}" for room, names in chart.stubs.items())
    dark = ", ".join(name for room, name in chart.names.items() if room in chart.dark and name != UNSEEN)
    return [f"{title} {text}" for title, text in (("? not yet explored.", unexplored), ("Dark:", dark)) if text]


def _name(chart: Chart, room: Room) -> str:
    return ("*" if room is chart.players else "") + " ".join(chart.names[room].split())


def _obstacles(link: Link) -> list[str]:
    return [*([f"{link.door} door"] if link.door else []), *(["guarded"] if link.guarded else [])]


def _in_words(chart: Chart, link: Link) -> str:
    facts = [f"back by {'/'.join(link.back)}" if link.back else "one way", *_obstacles(link)]
    return f"{chart.names[link.start]}, {'/'.join(link.there)}: {chart.names[link.end]} ({', '.join(facts)})"


def _exits_of(chart: Chart, room: Room) -> str:
    exits = [
        f"{name} → {chart.names[beyond]}" + "".join(f" ({obstacle})" for obstacle in _obstacles(link))
        for link in chart.links
        for here, names, beyond in ((link.start, link.there, link.end), (link.end, link.back, link.start))
        if here is room
        for name in names
    ]
    exits += [f"{name} → ?" for name in chart.stubs.get(room, ())]
    return f"{_name(chart, room)}{' (dark)' if room in chart.dark else ''}: {', '.join(exits) or 'no exits'}"
