FLOW_CODES: dict[str, int]
FACT_COLUMNS: dict[str, int]
