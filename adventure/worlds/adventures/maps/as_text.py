"""A chart in characters. Links that the grid cannot show are listed under it."""

from textwrap import wrap

from adventure.engines.toolkit.errors import shorten
from adventure.worlds.adventures.maps.chart import Chart, Link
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
    cut = sorted((room for room in chart.places if len(_name(chart, room)) > most - 2), key=lambda room: room.number)
    labels = {
        room: f"[{shorten((f'{room.number} ' if room in cut else '') + _name(chart, room), most - 2)}]"
        for room in chart.places
    }
    widths = [
        max((len(labels[room]) for room, (x, _) in chart.places.items() if x == column), default=1)
        for column in range(columns)
    ]
    lefts = [sum(widths[:column]) + _GAP * column for column in range(columns)]
    rows = [[" "] * (lefts[-1] + widths[-1] + _GAP) for _ in range(2 * max(y for _, y in chart.places.values()) + 1)]

    def write(row: int, column: int, text: str) -> None:
        rows[row][column : column + len(text)] = text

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
        if link.guarded or not chart.speaks_for_itself(link):
            unshown.append(link)
        sign = (_LINES.get(step) or _LINES[-step[0], -step[1]]) if link.back else _ARROWS[step]
        if step[1] == 0:
            left, right = (link.start, link.end) if step[0] > 0 else (link.end, link.start)
            begin = start_of(left) + len(labels[left])
            line = "─" * (start_of(right) - begin)
            write(2 * y, begin, line if link.back else line[1:] + "→" if step[0] > 0 else "←" + line[1:])
        else:
            column = lefts[x] + widths[x] // 2 if step[0] == 0 else lefts[max(x, to_x)] - 2
            write(y + to_y, column, sign if rows[y + to_y][column] == " " else "╳")
    for room, (_, y) in chart.places.items():
        write(2 * y, start_of(room), labels[room])
    key = wrap(";  ".join(["* the players", *(f"{room.number} {room}" for room in cut)]), max(len(rows[0]), 80))
    return "\n".join([*("".join(row).rstrip() for row in rows), "", *key, *map(_in_words, unshown)])


def _name(chart: Chart, room: Room) -> str:
    return ("*" if room is chart.players else "") + " ".join(room.name.split())


def _in_words(link: Link) -> str:
    back = f"back by {'/'.join(link.back)}" if link.back else "one way"
    return f"{link.start}, {'/'.join(link.there)}: {link.end} ({back}{', guarded' if link.guarded else ''})"


def _exits_of(chart: Chart, room: Room) -> str:
    return f"{_name(chart, room)}: {', '.join(f'{way.name} → {way.leads_to}' for way in room.exits()) or 'no exits'}"
