"""Cells, the tables that they form, and their values as numbers, times and dates."""
