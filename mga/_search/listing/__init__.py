"""Annealing of a list of jobs, from which list scheduling makes a timetable."""
