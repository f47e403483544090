"""Setups that belong to a job or a product, and whether two of a kind in a row share one."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mga._problem.line.changeovers import check_cells
from mga._readers.account import Account, ReadError, as_read_errors
from mga._readers.grids.values import Floats, Values
from mga._readers.headers import terms, words
from mga._readers.headers.words import Role
from mga._readers.layouts.stage_rules import Rules

MEANINGS = {
    "job": "before every job",
    "product": "only when the product changes",
    "family": "only when the family changes",
}
#: In place of a kind: a setup that no two jobs share, and that of a row which is a product itself.
NEVER_SHARED, EACH_ITS_OWN = -1, -2
_KINDS = {"family": terms.FAMILY, "product": terms.PRODUCT}
#: Beyond this many cells of changeovers, jobs with the same setups become one family.
_MOST_CELLS_BY_JOB = 1_000_000


def stated_in(*texts: str) -> str | None:
    """A key of `MEANINGS`, from a header such as "Setup Press (min per order)"."""
    for word in terms.PER.findall(" ".join(texts).replace("_", " ")):
        kinds = [kind for kind, term in _KINDS.items() if term.is_in(word)]
        if kinds or words.label(word).role is Role.JOB:
            return (kinds or ["job"])[0]
    return None


def needed_per(account: Account, *texts: str, default: str = "job") -> str:
    return account.options.setups_per or stated_in(*texts) or default


def kinds_of_rows(values: Values, column: int) -> NDArray[np.intp]:
    """For a column of setups: a number for each row, the same for rows that share a setup."""
    table, account = values.table, values.account
    per = needed_per(account, table.headers[column])
    account.note(f"setup times from {table.name(column)}, {MEANINGS[per]}")
    if per == "job":
        return np.full(len(table.body.rows), NEVER_SHARED)
    named = [c for c, title in enumerate(table.headers) if _KINDS[per].is_in(title)]
    named = [c for c in named if table.labels[c].role is not Role.SETUP]
    named.sort(key=lambda c: terms.FAMILY.is_in(table.headers[c]))
    if per == "product" and account.per_product:
        return np.full(len(table.body.rows), EACH_ITS_OWN)
    if not named:
        raise ReadError(f"{table.title(column)} is per {per}, but no column is {per.title()!r}")
    values.refuse(named[0], ~table.body.filled[:, named[0]], "is blank")
    texts = [text.casefold() for text in table.body.column_texts(named[0])]
    return np.unique(texts, return_inverse=True)[1]


def as_rules(setups: Floats, kinds: NDArray[np.intp] | None = None, repeat: bool = False) -> Rules:
    """From setups by job and stage. Each is needed before a machine's first job too.

    Two jobs in a row share one where `kinds`, of the same shape, has the same number from 0 up.
    With `repeat` the jobs are products, which may follow themselves.
    """
    if not (setups := np.nan_to_num(setups)).any():
        return {}
    rules: Rules = {}
    kinds = np.full(setups.shape, NEVER_SHARED) if kinds is None else kinds
    kinds = np.where(kinds == EACH_ITS_OWN, np.arange(len(kinds))[:, None], kinds)
    by_job = len(setups) * setups.size <= _MOST_CELLS_BY_JOB
    if not by_job:
        both, families = np.unique(np.hstack([setups, kinds]), axis=0, return_inverse=True)
        setups, kinds = np.hsplit(both, 2)
        rules["families"] = families.ravel()
    with as_read_errors():
        check_cells(len(setups), setups.shape[1], "family")
    is_shared = (kinds.T[:, :, None] == kinds.T[:, None, :]) & (kinds.T[:, None, :] >= 0)
    if by_job and not repeat:
        is_shared |= np.eye(len(setups), dtype=bool)
    return rules | {"setup_times": setups.T[:, None, :] * ~is_shared, "initial_setups": setups.T}
