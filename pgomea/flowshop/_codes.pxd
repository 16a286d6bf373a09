# The numbers by which the kernels know a flow, and the columns of a job's facts.

cdef enum:
    BUFFERED, BLOCKING, NO_WAIT

# A job's facts follow its times. Those that a recurrence reads come before those of its cost.
cdef enum:
    RELEASE, DELIVERY
    DUE, PER_LATE, PER_FLOW, FLOW_FROM, PER_TARDY
    FIRST_COST_FACT = DUE
    LAST_COST_FACT = PER_TARDY
