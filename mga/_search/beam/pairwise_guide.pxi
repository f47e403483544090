# The pairwise beam's guide: what a partial order is taken to cost in the end. docs/algorithms.md
# has the formula, and pairwise_constants.py the constants.

cdef struct Constants:
    double load
    double load_late
    double bound
    double bound_late
    double tail_slope
    double linear
    double linear_late
    double linear_early
    double quadratic
    double slack
    double slack_late
    double slack_early
    double slack_linear
    double slack_gap
    double slack_gap_linear
    double slack_gap_load
    double slack_gap_late
    double surplus
    double price
    double price_late
    double follow
    double follow_late
    double temperature
    double work
    double work_late
    double work_linear
    double work_linear_late
    double work_linear_early
    double unevenness
    double future
    double future_late
    double pairs
    double size_price
    double size_load
    double size_linear
    double size_spread
    # With due dates, as logarithms. See urgency.pxd.
    double urgency
    double urgency_late
    double fit
    double least_stake
    double blur

cdef struct Weights:
    double* front  # [machine], adding up to 1
    double* work  # [machine]: the worth of a tick of an open job's time
    double* slack_gap  # [machine]
    double* slack  # [machine]: the cost of a squared tick by which that gap is missed
    double surplus  # With ties, this share of a gap's excess over the wanted one is a miss too.
    double late  # from 0 to 1, at the order's end


cdef void weigh(
    const Constants* c, const Shop* shop, double spread, const Outlook* outlook, bint is_steady,
    Weights* weights,
) noexcept nogil:
    """Weights for the next job or, if `is_steady`, for the middle of an endless order."""
    cdef Py_ssize_t m = shop.n_machines, machine
    cdef double n_left = outlook.n_left + (outlook.n_after if shop.is_sum else 0)
    cdef double early = 0 if is_steady else m / (outlook.n_placed + 1.0 + m)
    cdef double late = 0 if is_steady else m / (outlook.n_left + outlook.n_after + m)
    cdef double closing = 0 if is_steady else m / (n_left + m), unit = spread * sqrt(n_left + 1)
    cdef double linear = c.linear + c.linear_late * late + c.linear_early * early
    cdef double work_linear = (
        c.work_linear + c.work_linear_late * late + c.work_linear_early * early
    )
    cdef double slack = c.slack * exp(c.slack_late * late + c.slack_early * early) / (m * spread)
    cdef double mean_left = 0, load, path, offset
    for machine in range(m):
        mean_left += outlook.work_left[machine] / m
    for machine in range(m):
        offset = machine / (m - 1.0) - 0.5 if m > 1 else 0
        load = (outlook.work_left[machine] - mean_left) / unit
        path = 0 if is_steady else (outlook.front[machine] + outlook.tail[machine]) / unit
        weights.front[machine] = (
            (c.load + c.load_late * closing) * load + (c.bound + c.bound_late * closing) * path
            + linear * offset + c.quadratic * offset * offset
        )
        weights.work[machine] = (c.work + c.work_late * late + work_linear * offset) / m
        weights.slack_gap[machine] = max(
            shop.mean_time * (
                c.slack_gap + c.slack_gap_linear * offset + c.slack_gap_late * late
                + c.slack_gap_load * min(max(load, -2.0), 2.0)
            ),
            0.0,
        )
        weights.slack[machine] = max(slack, 0.0) * exp(c.slack_linear * offset)
    softmax(weights.front, m, 1)
    for machine in range(m):
        weights.work[machine] += weights.front[machine]
    weights.late, weights.surplus = late, min(max(c.surplus, 0.0), 1.0)
