"""Timetables, charts and shops as files, and saved plans read again.

`formats` picks a writer by the path's extension and `target` replaces the file atomically. Each
writer takes a `Report` or an `Instance`, and a binary file.
"""

from mga._writers.api import read_result, write_gantt, write_timetable

__all__ = ["read_result", "write_gantt", "write_timetable"]
