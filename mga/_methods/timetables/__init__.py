"""The default solver for parallel machines, which searches whole timetables."""
