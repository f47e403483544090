"""What a JSON value is: a matrix, a record, or jobs that list their operations."""

from __future__ import annotations

from typing import Any, TypeGuard

from mga._readers.headers import words
from mga._readers.headers.words import Role

Rows = list[list[Any]]


def is_flat(value: Any) -> bool:
    """Whether it is a list or an object of plain values."""
    items = value.values() if isinstance(value, dict) else value
    return isinstance(value, list | dict) and not {list, dict} & set(map(type, items))


def is_matrix(value: Any) -> TypeGuard[Rows]:
    return (
        bool(value) and type(value) is list and all(type(r) is list and is_flat(r) for r in value)
    )


def is_record(value: Any) -> bool:
    """Whether it describes one job or one operation, as against a whole shop."""
    return isinstance(value, dict) and all(
        not isinstance(item, list | dict)
        or is_flat(item)
        or (
            are_operations(key, item)
            and (
                role_of(key) in (Role.MACHINE, Role.STEP, Role.JOB) or all(map(_is_operation, item))
            )
        )
        for key, item in value.items()
    )


def are_operations(key: str, value: Any) -> bool:
    is_list = isinstance(value, list) and key.casefold() not in ("jobs", "orders")
    return is_list and bool(value) and all(type(item) is dict and is_flat(item) for item in value)


def role_of(key: str) -> Role | None:
    return words.label(key).role


def as_operations(node: Any) -> list[dict[str, Any]] | None:
    """A record per operation, if each job is a list of objects or of machine and time pairs."""
    if not isinstance(node, list | dict) or not node:
        return None
    jobs = node if isinstance(node, dict) else {f"J{k + 1}": job for k, job in enumerate(node)}
    if all(map(_are_pairs, jobs.values())) and len(jobs) > 1:
        machines = [sorted(str(pair[0]) for pair in job) for job in jobs.values()]
        firsts = [pair[0] for pair in next(iter(jobs.values()))]
        numbers = {str(k) for k in range(len(firsts) + 1)}
        are_names = all(type(first) is str or str(first) in numbers for first in firsts)
        if are_names and all(each == sorted(set(machines[0])) for each in machines):
            return [
                {"job": name, "machine": machine, "time": time}
                for name, job in jobs.items()
                for machine, time in job
            ]
    if not all(
        are_operations(name, job) and all(map(_is_operation, job)) for name, job in jobs.items()
    ):
        return None
    if len(jobs) == 1 and role_of(next(iter(jobs))) in (Role.MACHINE, Role.STEP, Role.TIME):
        return None
    return [row for name, job in jobs.items() for row in with_machines(job, {"job": name})]


def _are_pairs(job: Any) -> bool:
    return is_matrix(job) and all(len(pair) == 2 for pair in job)


def _is_operation(record: dict[str, Any]) -> bool:
    """Whether it has a time, and does not say itself which job it belongs to."""
    labels = [words.label(key) for key in record]
    has_job = any(
        label.role is Role.JOB and type(value) is str
        for label, value in zip(labels, record.values(), strict=True)
    )
    has_job = has_job or any(key.casefold().startswith("job") for key in record)
    has_time = any(label.role is Role.TIME for label in labels)
    return has_time and not has_job and not any(label.numbered for label in labels)


def with_machines(operations: list[dict[str, Any]], job: dict[str, Any]) -> list[dict[str, Any]]:
    """The operations with their job's details, and a machine for those that name none."""
    rows = []
    for number, operation in enumerate(operations, 1):
        own = {key: value for key, value in operation.items() if role_of(key) is not Role.ID}
        if not any(role_of(key) in (Role.MACHINE, Role.STEP) for key in own):
            names = [
                v for key, v in operation.items() if key not in own and key.casefold() == "name"
            ]
            own["machine"] = names[0] if names else f"M{number}"
        rows.append(job | own)
    return rows
