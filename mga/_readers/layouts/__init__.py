"""The layouts of a table of times: a row per job, a column per job, or a row per operation."""
