"""The search over whole timetables, in which every machine has a sequence of its own."""
