"""Gnomish against the same work in plain Python, and how long `adventure run` takes to start.

.venv/bin/python benchmarks/gnomish.py
"""

import statistics
import subprocess
import sys
import time

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.storage.row_store import RowStore

ROUNDS = 9

# Each program is written the same way in both languages, and leaves its answer in its last line or in `answer`.
PROGRAMS = {
    "loop, in a function": (
        """def work = { let i = 0; let total = 0
             while { i < 1000000 } do { if { i % 3 == 0 } then { total = total + i * 2 }; i = i + 1 }
             total }
           work()""",
        """
def work():
    i = total = 0
    while i < 1000000:
        if i % 3 == 0:
            total = total + i * 2
        i = i + 1
    return total
answer = work()""",
    ),
    "loop, on World variables": (
        """let world@i = 0; let world@total = 0
           while { i < 1000000 } do { total = total + i; i = i + 1 }
           total""",
        """
i = answer = 0
while i < 1000000:
    answer = answer + i
    i = i + 1""",
    ),
    "recursive calls": (
        """def fib: Int = { n: Int | if { n < 2 } then { n } else { fib(n - 1) + fib(n - 2) } }
           fib(28)""",
        """
def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)
answer = fib(28)""",
    ),
    "closure calls": (
        """def work = { let count = 0; let add = { n: Int | count = count + n }; let i = 0
             while { i < 500000 } do { add(i); i = i + 1 }
             count }
           work()""",
        """
def work():
    count = i = 0
    def add(n):
        nonlocal count
        count = count + n
    while i < 500000:
        add(i)
        i = i + 1
    return count
answer = work()""",
    ),
    "list map, filter, reduce": (
        """range(1, 400000).map({ n: Int | n * 3 }).filter({ n: Int | n % 2 == 0 })
             .reduce(0, { a: Int, n: Int | a + n })""",
        """
from functools import reduce
tripled = list(map(lambda n: n * 3, list(range(1, 400001))))
answer = reduce(lambda a, n: a + n, list(filter(lambda n: n % 2 == 0, tripled)), 0)""",
    ),
    "list append and index": (
        """def work = { let xs: List(Int) = list(); let i = 0; let total = 0
             while { i < 400000 } do { xs << i % 7; i = i + 1 }
             i = 0
             while { i < xs.length() } do { total = total + xs.at(i).or(0); xs.put(i, total); i = i + 1 }
             total }
           work()""",
        """
def work():
    xs, i, total = [], 0, 0
    while i < 400000:
        xs.append(i % 7)
        i = i + 1
    i = 0
    while i < len(xs):
        total = total + xs[i]
        xs[i] = total
        i = i + 1
    return total
answer = work()""",
    ),
}


def timed(work):
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def in_gnomish(program):
    return int(Adventure(RowStore(), Limits(), seed=0).build([Source("benchmark.gn", program)], "", 0).value)


def in_python(program):
    names = {}
    exec(program, names)
    return names["answer"]


def main():
    print(f"{'':26} {'Gnomish':>9} {'Python':>9}  ratio   (best of {ROUNDS}, compiling included, budget on)")
    for name, (gnomish, python) in PROGRAMS.items():
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(timed(lambda program=gnomish: in_gnomish(program)))
            theirs.append(timed(lambda program=python: in_python(program)))
        (our_time, our_answer), (their_time, their_answer) = min(ours), min(theirs)
        assert our_answer == their_answer, name
        print(f"{name:26} {our_time:8.3f}s {their_time:8.3f}s  {our_time / their_time:5.2f}")

    for name, arguments in (
        ("adventure run tutorial", ["-m", "adventure", "run", "tutorial"]),
        ("bare Python", ["-c", ""]),
    ):
        command = [sys.executable, *arguments]
        times = [
            timed(lambda command=command: subprocess.run(command, input=b"", capture_output=True, check=True))[0]
            for _ in range(ROUNDS)
        ]
        print(f"{name:26} {statistics.median(times):8.3f}s to start and end (median)")


if __name__ == "__main__":
    main()
