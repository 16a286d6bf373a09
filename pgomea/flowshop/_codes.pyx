"""The kernels' numbers by name, for the Python code that lays out their memory."""

FLOW_CODES = {"buffered": BUFFERED, "blocking": BLOCKING, "no-wait": NO_WAIT}
FACT_COLUMNS = {
    "release": RELEASE,
    "delivery": DELIVERY,
    "due": DUE,
    "per_late": PER_LATE,
    "per_flow": PER_FLOW,
    "flow_from": FLOW_FROM,
    "per_tardy": PER_TARDY,
}
