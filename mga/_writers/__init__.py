"""Timetables, charts and shops as files.

`formats` picks a writer by the path's extension and `target` replaces the file atomically. Each
writer takes a `Summary` or an `Instance`, and a binary file.
"""

from mga._writers.api import write_comparison, write_gantt, write_timetable

__all__ = ["write_comparison", "write_gantt", "write_timetable"]
