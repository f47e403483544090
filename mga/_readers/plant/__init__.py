"""One shop from several tables: the sheets of a workbook, several files, or lists in JSON.

`survey` sorts the sheets by their content. `assembly` then reads the times, joins the `orders` to
them, and states what `details`, `stages`, `changeovers`, `waits` and `calendars` say.
"""
