"""A saved timetable, read back from cells that a planner may have edited."""
