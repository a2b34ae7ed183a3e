"""How the time to check and compile a Wickit program grows with its length.

.venv/bin/python benchmarks/wickit.py
"""

import time

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.engines.wickit import ENGINE

ROUNDS = 3
TEN_LINES = """contract Named@ { name: String; next: Named@?; }
template Thing@<T> {
    name = "thing"; next: Named@? = null; private items: T[] = [];
    function add(item: T): Int { items.push(item); return items.length; }
}
function use@(one: Named@ | Thing@<Int>, count: Int?): Int {
    if (count == null) return 0;
    for (var i = 0; i < count; i++) { if (one satisfies Thing@<Int>) one.add(i); }
    return [1, 2].map(n -> n * count).length + use@(new Thing@<Int>(), null);
}
"""


def seconds_for(lines):
    text = "".join(TEN_LINES.replace("@", str(at)) for at in range(lines // 10)) + "function main(): void { }"
    start = time.process_time()
    ENGINE.compile([Source("long.wckt", text)], Limits(seconds=120))
    return time.process_time() - start


def main():
    seconds_for(10)
    short, long = (min(seconds_for(lines) for _ in range(ROUNDS)) for lines in (1_000, 10_000))
    print(f"1,000 lines: {short:.2f} s   10,000 lines: {long:.2f} s   ratio {long / short:.1f}   (best of {ROUNDS})")


if __name__ == "__main__":
    main()
