"""What has happened by now: the floor's reports, and between them the plan as far as they allow.

Reported work is *firm*, and so is the work that must have gone before it on a job's route. Other
work is *assumed*: it starts as planned, or as soon afterwards as its job and machine are free.

1. `actuals` gathers the reports, and refuses those that contradict each other.
2. `firm` gives the firm `work` its machines, its order and its latest times.
3. `replay` runs through the past, and fits the assumed work in.
4. `happened` makes a `Record` of that, from which replanning goes on as from any plan.
"""
