"""The default solver for a line with rules, or with an objective beyond the textbook's.

`../auto.py` chooses the `steps` that suit the shop, and `race` spends the budget on them.
"""
