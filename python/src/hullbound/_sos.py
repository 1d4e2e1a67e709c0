"""Special ordered sets, written as disjunctions of the JSON model."""

from collections.abc import Iterable, Sequence
from typing import Any


def sos_terms(members: Sequence[str], width: int) -> list[list[Any]]:
    """The terms of each of the disjunctions by which the nonzero members fit one window of `width` neighbours.

    Windows are numbered in a Gray code, and each bit has a disjunction: the members that lie only in windows with the
    bit set are 0, or else those with it clear are (Vielma and Nemhauser 2011). That is exact only while a member lies
    in at most two windows, so wider ones get a term each.
    """
    windows = len(members) - width + 1
    if windows <= 1:
        return []

    def zero(places: Iterable[int]) -> list[Any]:
        return [{"coefficients": {members[at]: 1}, "lower": 0, "upper": 0} for at in places]

    places = range(len(members))
    if width > 2:
        return [[zero(at for at in places if not first <= at < first + width) for first in range(windows)]]
    codes = [[k ^ (k >> 1) for k in range(max(at - width + 1, 0), min(at + 1, windows))] for at in places]
    return [
        [zero(at for at in places if all(code >> bit & 1 != side for code in codes[at])) for side in (0, 1)]
        for bit in reversed(range((windows - 1).bit_length()))
    ]
