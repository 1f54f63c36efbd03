"""Acyclic graphs as lists of edges: state 0 starts, the highest state ends, and edges lead upwards."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

Label = TypeVar("Label")

WEIGHT_DIGITS = 6


class Edge(NamedTuple, Generic[Label]):
    source: int
    target: int
    label: Label
    weight: float = 0.0


def trimmed(edges: Iterable[Edge[Label]], end: int) -> list[Edge[Label]]:
    """The edges on paths from 0 to `end`, sorted by source, with their states numbered without gaps."""
    ordered = sorted(edges, key=lambda edge: edge.source)
    reached, ending = {0}, {end}
    for edge in ordered:
        if edge.source in reached:
            reached.add(edge.target)
    for edge in reversed(ordered):
        if edge.target in ending:
            ending.add(edge.source)
    numbers = {state: number for number, state in enumerate(sorted(reached & ending))}
    return [
        Edge(numbers[source], numbers[target], label, weight)
        for source, target, label, weight in ordered
        if source in numbers and target in numbers
    ]


def final_state(edges: Sequence[Edge[Label]]) -> int:
    """The end of a trimmed graph."""
    return edges[-1].source + 1 if edges else 0


def best_edges(edges: Sequence[Edge[Label]]) -> tuple[dict[int, Edge[Label]], dict[int, Edge[Label]]]:
    """For each state, the last edge of the lightest path to it, and the first of the lightest from it."""
    into: dict[int, Edge[Label]] = {}
    weights = {0: 0.0}
    for edge in edges:
        weight = weights[edge.source] + edge.weight
        if edge.target not in weights or weight < weights[edge.target]:
            weights[edge.target], into[edge.target] = weight, edge
    out_of: dict[int, Edge[Label]] = {}
    weights = {final_state(edges): 0.0}
    for edge in reversed(edges):
        weight = weights[edge.target] + edge.weight
        if edge.source not in weights or weight <= weights[edge.source]:
            weights[edge.source], out_of[edge.source] = weight, edge
    return into, out_of


def lightest_labels(state: int, best: Mapping[int, Edge[Label]], forwards: bool) -> Iterator[Label]:
    """The labels along the lightest path from a state, by one of the two results of `best_edges`."""
    while state in best:
        source, target, label, _ = best[state]
        yield label
        state = target if forwards else source


def merged(edges: Sequence[Edge[Label]]) -> list[Edge[Label]]:
    """The same paths at the same weights, sharing their common beginnings and endings.

    This takes linear time, which determinisation cannot promise.
    """
    return _shared_endings(_reversed(_shared_endings(_reversed(edges))))


def _reversed(edges: Sequence[Edge[Label]]) -> list[Edge[Label]]:
    end = final_state(edges)
    turned = (Edge(end - target, end - source, label, weight) for source, target, label, weight in edges)
    return sorted(turned, key=lambda edge: edge.source)


def _shared_endings(edges: Sequence[Edge[Label]]) -> list[Edge[Label]]:
    """Pushes weights towards the start, and merges states that then have the same edges (Revuz, 1992)."""
    end = final_state(edges)
    remaining, twin = {end: 0.0}, {end: end}
    states: dict[frozenset[tuple[tuple[Label, int], float]], int] = {}
    kept: list[Edge[Label]] = []
    for source, group in groupby(reversed(edges), key=lambda edge: edge.source):
        leaving: dict[tuple[Label, int], float] = {}
        for _, target, label, weight in reversed(list(group)):
            step = label, twin[target]
            leaving[step] = min(weight + remaining[target], leaving.get(step, math.inf))
        remaining[source] = min(leaving.values()) if source else 0.0
        leaving = {step: round(weight - remaining[source], WEIGHT_DIGITS) for step, weight in leaving.items()}
        twin[source] = states.setdefault(frozenset(leaving.items()), source)
        kept += (Edge(source, target, label, weight) for (label, target), weight in leaving.items())
    return trimmed(kept, end)
