"""Sets of moments, as sorted lists of (from, to) that do not touch."""

from __future__ import annotations

from collections.abc import Iterable

Spans = list[tuple[float, float]]


def union(spans: Iterable[tuple[float, float]]) -> Spans:
    merged: Spans = []
    for begin, end in sorted(spans):
        if merged and begin <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif end > begin:
            merged.append((begin, end))
    return merged


def gaps(spans: Iterable[tuple[float, float]], end: float) -> Spans:
    """What the spans leave open between 0 and `end`."""
    edges = [0, *(min(max(edge, 0), end) for span in union(spans) for edge in span), end]
    return union(zip(edges[::2], edges[1::2], strict=True))


def length(spans: Spans) -> float:
    return sum(end - begin for begin, end in spans)


def clipped(spans: Iterable[tuple[float, float]], end: float) -> Spans:
    """What the spans cover between 0 and `end`."""
    return gaps(gaps(spans, end), end)
