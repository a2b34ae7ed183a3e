"""Strongly connected components, by Kosaraju's method and with no recursion, since the graphs can be very deep."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def components(uses: Mapping[Vertex, Iterable[Vertex]]) -> list[list[Vertex]]:
    """Each group comes after all that it uses. What is not a key is left out."""
    users: dict[Vertex, list[Vertex]] = {vertex: [] for vertex in uses}
    for vertex, used in uses.items():
        for neighbour in used:
            if neighbour in users:
                users[neighbour].append(vertex)
    finished, seen = [], set()
    for root in uses:
        path = [] if root in seen else [(root, iter(users[root]))]
        seen.add(root)
        while path:
            for user in path[-1][1]:
                if user not in seen:
                    seen.add(user)
                    path.append((user, iter(users[user])))
                    break
            else:
                finished.append(path.pop()[0])
    groups = []
    for root in reversed(finished):
        group = [root] if root in seen else []
        seen.discard(root)
        for vertex in group:
            for neighbour in uses[vertex]:
                if neighbour in seen:
                    seen.remove(neighbour)
                    group.append(neighbour)
        if group:
            groups.append(group)
    return groups
