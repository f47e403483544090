"""From the tokens of one entry to its clauses. docs/files.md explains the grammar.

entry  = clause { [","] clause }
clause = [days ["except" days]] item { [","] item } ["except" days]
       | mark days hours { [","] item }
       | days mark | mark days
item   = hours | mark hours | hours mark
mark   = "break" | "off" | "except"
"""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from datetime import date

from mga._base.checks import show
from mga._problem.shifts.hours import HALF_DAY, Hours
from mga._problem.shifts.shift import DAY, HOUR, Dates, Days, can_meet, dates_between, weekdays_of
from mga._problem.shifts.tokens import MARKS, Kind, Token, fault, tokens_of
from mga._problem.shifts.weekdays import EVERY_DAY

#: Hours that are shorter than this are likelier a break than a shift.
SHORT = 2 * HOUR
_LIKE = "'Mon-Fri 06:00-14:00; break 10:00-10:30; Sun off'"


class Role(enum.Enum):
    WORK = enum.auto()
    #: A break whose mark stands before it, or after it. The mark may be for its neighbours too.
    BREAK_AHEAD = enum.auto()
    BREAK_BEHIND = enum.auto()


@dataclass
class Item:
    hours: Hours
    role: Role = Role.WORK


@dataclass
class Clause:
    """Days and their hours. Days without any hours are off."""

    entry: str
    machine: str | None
    #: None if it names no days.
    named: tuple[Days, ...] | None
    items: list[Item] = field(default_factory=list)
    #: Whether its days are off only as an exception to the clause before.
    is_exception: bool = False

    @property
    def days(self) -> tuple[Days, ...]:
        return (EVERY_DAY,) if self.named is None else self.named

    @property
    def work(self) -> list[Hours]:
        return [item.hours for item in self.items if item.role is Role.WORK]

    @property
    def breaks(self) -> list[Hours]:
        return [item.hours for item in self.items if item.role is not Role.WORK]

    def meets(self, days: tuple[Days, ...]) -> bool:
        return any(can_meet(own, other) for own in self.days for other in days)

    def two_ways(self, advice: str) -> ValueError:
        return fault(self.entry, f"which reads two ways; {advice}")


def clauses_of(entry: str, machine: str | None) -> list[Clause]:
    return _Parser(entry, machine, _without_lone_marks(tokens_of(entry))).parse()


def _without_lone_marks(tokens: list[Token]) -> list[Token]:
    """Commas on both sides of a mark say no more than none."""
    kinds = [Kind.COMMA, *(token.kind for token in tokens), Kind.COMMA]
    lone = {
        at
        for at, token in enumerate(tokens)
        if token.kind in MARKS and kinds[at] is kinds[at + 2] is Kind.COMMA
        if at + 1 < len(tokens) or kinds[at - 1] is Kind.DAYS
    }
    return [token for at, token in enumerate(tokens) if not {at - 1, at + 1} & lone]


@dataclass
class _Parser:
    entry: str
    machine: str | None
    tokens: list[Token]
    at: int = 0
    clauses: list[Clause] = field(default_factory=list)

    def parse(self) -> list[Clause]:
        while (kind := self._kind()) is not Kind.END:
            if kind is Kind.COMMA:
                self._take()
            elif kind is Kind.DAYS:
                self._days()
            elif kind is Kind.HOURS:
                self._hours()
            else:
                self._mark()
        if not self.clauses:
            raise self._lacks_hours()
        return self.clauses

    def _peek(self, ahead: int = 0) -> Token:
        at = self.at + ahead
        return self.tokens[at] if 0 <= at < len(self.tokens) else Token(Kind.END)

    def _kind(self, ahead: int = 0) -> Kind:
        return self._peek(ahead).kind

    def _take(self) -> Token:
        self.at += 1
        return self._peek(-1)

    def _begin(self, days: tuple[Days, ...] | None) -> Clause:
        self.clauses.append(Clause(self.entry, self.machine, days))
        return self.clauses[-1]

    def _current(self) -> Clause:
        """The clause that hours with no days before them belong to."""
        return self.clauses[-1] if self.clauses and self.clauses[-1].items else self._begin(None)

    def _two_ways(self, advice: str = f"part its entries with ';', as in {_LIKE}") -> ValueError:
        return fault(self.entry, f"which reads two ways; {advice}")

    def _lacks_hours(self) -> ValueError:
        return fault(self.entry, f"which lacks hours, or has them before their days; write {_LIKE}")

    def _days(self) -> None:
        is_trailing = self._kind(-1) is Kind.HOURS and self.clauses[-1].named is None
        token = self._take()
        if is_trailing and ("," in token.text or self._kind() not in MARKS):
            raise self._lacks_hours()
        clause = self._begin(token.days)
        self.at += self._kind() is Kind.COMMA
        if self._kind() is Kind.EXCEPT and self._kind(1) is Kind.DAYS:
            self._take()
            self._leave_out(clause, self._take().days)
            self.at += self._kind() is Kind.COMMA
        if self._kind() is Kind.HOURS:
            self._hours(clause)
        elif self._kind() in MARKS and self._kind(1) is Kind.HOURS:
            self._add_break(clause, self._take(), self._take(), Role.BREAK_AHEAD)
        elif self._kind() in (Kind.OFF, Kind.BREAK):
            self._take()
        else:
            raise self._lacks_hours()

    def _hours(self, clause: Clause | None = None) -> None:
        if clause is None and self.clauses and not self.clauses[-1].items:
            raise self._two_ways("give the hours their days, as in 'Sun off; daily 06:00-14:00'")
        clause, token = clause or self._current(), self._take()
        is_of_days = token.hours.is_bare and token.hours.end <= len(EVERY_DAY) * HOUR
        if is_of_days and clause.named is None and self._kind() is Kind.HOURS:
            raise self._two_ways("write days by name and hours in full: 'Mon-Fri 06:00-14:00'")
        if self._kind() in MARKS and self._marks_behind(token.hours):
            self._add_break(clause, self._take(), token, Role.BREAK_BEHIND)
        else:
            clause.items.append(Item(token.hours))

    def _marks_behind(self, hours: Hours) -> bool:
        """Whether the next token, a mark, is for the hours before it rather than what follows."""
        if self._kind(1) not in (Kind.HOURS, Kind.DAYS):
            return True
        following = self._peek(1 if self._kind(1) is Kind.HOURS else 2)
        if following.kind is Kind.HOURS:
            is_plain = following.hours.length < hours.length
        elif self._kind() is Kind.EXCEPT:
            is_plain = True
        else:
            is_plain = self._kind() is Kind.OFF and hours.length >= SHORT
        if not is_plain:
            raise self._two_ways(f"put a comma before or after {show(self._peek().text)}")
        return False

    def _mark(self) -> None:
        mark, token = self._take(), self._take()
        if token.kind is Kind.HOURS:
            self._add_break(self._current(), mark, token, Role.BREAK_AHEAD)
        elif token.kind is not Kind.DAYS:
            raise fault(self.entry, f"in which {show(mark.text)} lacks hours or days; see {_LIKE}")
        elif self._kind() is Kind.HOURS:
            # "Except Fri 6-12" may be Friday's hours, and "closed Sun, Mon 6-14" Monday's.
            is_long = self._peek().hours.length >= SHORT
            is_list = len(token.text.replace(",", " ").split()) > 1
            if is_long and (mark.kind is Kind.EXCEPT or is_list):
                raise self._two_ways(
                    "give each day its own hours, as in 'Mon-Thu 06:00-14:00; Fri 06:00-12:00; "
                    "Sun off', or take hours out, as in 'Fri 12:00-14:00 off'"
                )
            self._add_break(self._begin(token.days), mark, self._take(), Role.BREAK_AHEAD)
        elif mark.kind is Kind.EXCEPT:
            self._except(token.days)
        else:
            self._begin(token.days)

    def _add_break(self, clause: Clause, mark: Token, token: Token, role: Role) -> None:
        hours = token.hours
        if mark.kind is Kind.BREAK and hours.length > HALF_DAY and hours.end > DAY:
            raise fault(self.entry, f"in which the break {hours} ends before it begins")
        clause.items.append(Item(hours, role))

    def _except(self, days: tuple[Days, ...]) -> None:
        """After the hours, it takes days from the one clause that has them, or else they're off."""
        having = [clause for clause in self.clauses if clause.meets(days)]
        if not having:
            self._begin(days)
            return
        clause = having[0]
        is_after_break = clause.work and clause.items[-1].role is not Role.WORK
        if having[1:] or is_after_break or not clause.items:
            raise self._two_ways("put it before the hours: 'Mon-Fri except Wed 06:00-14:00'")
        if clause.work and any(isinstance(own, Dates) for own in days):
            self._begin(days).is_exception = True
        else:
            self._leave_out(clause, days, strictly=False)

    def _leave_out(self, clause: Clause, days: tuple[Days, ...], strictly: bool = True) -> None:
        left_out = days[0]
        if isinstance(left_out, Dates):
            raise fault(self.entry, "whose dates need an entry of their own: '2030-03-08 off'")
        if strictly and not left_out <= frozenset().union(*map(weekdays_of, clause.days)):
            raise self._two_ways()
        kept = (_without(own, left_out) for own in clause.days)
        clause.named = tuple(own for own in kept if own)
        if not clause.named:
            raise fault(self.entry, "which leaves no days")


def _without(days: Days, weekdays: frozenset[int]) -> Days | None:
    if isinstance(days, Dates):
        first, last = date.fromordinal(days.first), date.fromordinal(days.last)
        return dates_between(first, last, days.weekdays - weekdays)
    return days - weekdays
