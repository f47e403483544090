"""An independent check of all rules, with unequal machines, pauses, batches, deadlines and pins.

Nothing here imports mga. It counts minute by minute, so all times must be small whole numbers.
"""

import itertools

from line_reference import line_of, values


def plant_of(times, **given):
    """`line_of`, with the further rules."""
    line = line_of(times, **given)
    n, m = len(times), len(line.counts)
    tables = given.get("machine_times") or [None] * m
    own_setups = given.get("machine_setup_times") or [[None] * count for count in line.counts]
    line.family = given.get("families") or [0] * n
    line.max_pauses = given.get("max_pauses") or [None] * m
    line.capacities = given.get("batch_capacities") or [None] * m
    line.sizes = given.get("job_sizes") or [1] * n
    line.deadlines = given.get("deadlines") or [None] * n
    line.pins = {(job, stage): rest for job, stage, *rest in given.get("pins") or ()}

    def time(job, i, k):
        """None if the job cannot run there."""
        if line.pins.get((job, i), [None])[0] not in (None, k):
            return None
        return times[job][i] if tables[i] is None else tables[i][job][k]

    def setup_on(i, k, before, job):
        if before is None or own_setups[i][k] is None:
            return line.setup(i, before, job)
        return own_setups[i][k][line.family[before]][line.family[job]]

    line.time, line.setup_on = time, setup_on
    line.closed = lambda i, k: {t for begin, end in line.breaks(i, k) for t in range(begin, end)}
    return line


def longest_pause(closed, start, end):
    runs = itertools.groupby(range(start, end), closed.__contains__)
    return max((len(list(run)) for is_closed, run in runs if is_closed), default=0)


def check(line, schedule, now=0):
    """Assert the rules that always hold. Returns by how much the others are broken, and the values.

    An operation that started before `now` may have been stopped by a breakdown.
    """
    start, end, leave, machine = (
        getattr(schedule, name).tolist() for name in ("start", "end", "leave", "machine")
    )
    broken, arrival, setup_time = 0, {}, 0
    for job, route in enumerate(line.routes):
        ready = line.release[job]
        for i, following in itertools.pairwise([*route, None]):
            arrival[job, i] = ready
            assert ready <= start[job][i] <= end[job][i] <= leave[job][i]
            if (pin := line.pins.get((job, i), [None, None])[1]) is not None:
                broken += abs(start[job][i] - pin)
            if following is None or line.buffers[i] is None:
                assert leave[job][i] == end[job][i]
            if following is not None:
                assert start[job][following] >= leave[job][i]
                ready = end[job][i] + line.min_waits[job][i]
                if (longest := line.max_waits[job][i]) is not None:
                    broken += max(start[job][following] - end[job][i] - longest, 0)
        if route and line.deadlines[job] is not None:
            broken += max(end[job][route[-1]] - line.deadlines[job], 0)
    rank = {job: place for place, job in enumerate(schedule.sequence.tolist())}
    for i, k in ((i, k) for i, count in enumerate(line.counts) for k in range(count)):
        jobs = [job for job, route in enumerate(line.routes) if i in route and machine[job][i] == k]
        jobs.sort(key=lambda job: (start[job][i], rank[job]))
        assert max(line.counts) > 1 or jobs == sorted(jobs, key=rank.get)
        closed, free, before = line.closed(i, k), line.ready(i, k), None
        for begin, batch in itertools.groupby(jobs, lambda job, i=i: start[job][i]):
            batch = list(batch)
            (finish,) = {end[job][i] for job in batch}
            assert len({line.family[job] for job in batch}) == 1
            assert len(batch) == 1 or sum(line.sizes[job] for job in batch) <= line.capacities[i]
            work = max(line.time(job, i, k) for job in batch)
            assert len(set(range(begin, finish)) - closed) == work
            assert finish - 1 not in closed
            assert begin not in closed or line.buffers != [None] * len(line.buffers)
            if line.max_pauses[i] is not None and begin >= now:
                assert longest_pause(closed, begin, finish) <= line.max_pauses[i]
            if not line.anticipatory:
                free = max(free, *(arrival[job, i] for job in batch))
            setup = line.setup_on(i, k, before, batch[0])
            assert begin >= free
            assert len(set(range(free, begin)) - closed) >= setup
            free, before = max(leave[job][i] for job in batch), batch[0]
            setup_time += setup
    for i, places in enumerate(line.buffers):
        stays = [
            (leave[job][i], start[job][route[route.index(i) + 1]])
            for job, route in enumerate(line.routes)
            if i in route[:-1]
        ]
        for instant, _ in stays if places is not None else []:
            assert sum(left <= instant < started for left, started in stays) <= places
    ends = {
        j: end[j][route[-1]] if route else line.release[j] for j, route in enumerate(line.routes)
    }
    return broken, values(line, ends, setup_time)
