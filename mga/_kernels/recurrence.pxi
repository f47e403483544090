# The recurrence in vector lanes, one order to a lane. A front is one vector per machine. The jobs
# to place are a column: their first times in consecutive lanes, their next `stride` further on.

ctypedef fused lane_t:
    uint16_t
    int32_t
    int64_t


cdef inline vec place_lanes(
    const Shop* shop, lane_t* front, const lane_t* column, Py_ssize_t stride
) noexcept nogil:
    """Place one job in each lane, and return when they end."""
    cdef Py_ssize_t n_machines = shop.n_machines, _machine
    cdef vec end = v_zero()
    if shop.has_release:
        end = v_load(column + (n_machines + RELEASE) * stride)
    for _machine in range(n_machines):
        end = v_add(v_max(end, v_load(front), sizeof(lane_t)), v_load(column), sizeof(lane_t))
        v_store(front, end)
        front += VEC_BYTES // sizeof(lane_t)
        column += stride
    return end


cdef inline void charge_lanes(
    const Shop* shop, cost_t* costs, vec end, const lane_t* column, Py_ssize_t stride, bint padded
) noexcept nogil:
    """Charge the jobs just placed. With `padded`, some may be fillers, which have weight 0."""
    cdef const lane_t* fields = column + shop.n_machines * stride
    cdef vec tardiness
    if shop.charge == ENDS:
        if padded:
            end = v_and(end, v_subtract(v_zero(), v_load(fields + WEIGHT * stride), sizeof(lane_t)))
        v_accumulate(costs, end, sizeof(lane_t))
    elif shop.charge == TARDINESS:
        tardiness = v_excess(end, v_load(fields + DUE * stride), sizeof(lane_t))
        v_accumulate_products(costs, tardiness, v_load(fields + WEIGHT * stride), sizeof(lane_t))


cdef void evaluate_lanes(
    const Shop* shop, const job_t* orders, Py_ssize_t count, cost_t* costs, lane_t* front
) noexcept nogil:
    cdef Py_ssize_t n_lanes = VEC_BYTES // sizeof(lane_t), n_jobs = shop.n_jobs
    cdef Py_ssize_t n_fields = shop.n_machines, row_length = shop.row_length
    cdef Py_ssize_t first = 0, lane, position, field
    cdef lane_t* column = front + shop.n_machines * n_lanes
    cdef const lane_t* table = <const lane_t*>shop.rows
    cdef const job_t* lane_orders[BLOCK]
    cdef const void* rows[BLOCK]
    cdef cost_t sums[BLOCK]
    cdef vec end = v_zero()
    if shop.has_release or shop.charge == TARDINESS:
        n_fields += N_FIELDS
    while first < count:
        for lane in range(n_lanes):
            lane_orders[lane] = orders + min(first + lane, count - 1) * n_jobs
            sums[lane] = 0
        memset(front, 0, shop.n_machines * VEC_BYTES)
        for position in range(n_jobs):
            for lane in range(n_lanes):
                rows[lane] = table + lane_orders[lane][position] * row_length
            field = 0
            while field < n_fields:
                v_transpose(column + field * n_lanes, rows, field * sizeof(lane_t), sizeof(lane_t))
                field += 16 // sizeof(lane_t)
            end = place_lanes(shop, front, column, n_lanes)
            charge_lanes(shop, sums, end, column, n_lanes, False)
        if shop.charge == MAKESPAN:
            v_accumulate(sums, end, sizeof(lane_t))
        memcpy(costs + first, sums, min(n_lanes, count - first) * sizeof(cost_t))
        first += n_lanes


cdef void evaluate(
    const Shop* shop, const job_t* orders, Py_ssize_t count, cost_t* costs, void* scratch
) noexcept nogil:
    if shop.lane_bytes == 2:
        evaluate_lanes(shop, orders, count, costs, <uint16_t*>scratch)
    elif shop.lane_bytes == 4:
        evaluate_lanes(shop, orders, count, costs, <int32_t*>scratch)
    else:
        evaluate_lanes(shop, orders, count, costs, <int64_t*>scratch)
