"""Timetables, charts and shops as files."""
