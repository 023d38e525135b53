"""What an image can hold. The builder refuses anything beyond."""

MAX_VERTICES = 2**26
MAX_EDGES = 2**28
MAX_DEGREE = 250  # edges into plus edges out of one vertex
MAX_WEIGHT = 2**30 - 1
MAX_COST = 2**31 - 1
MAX_VERTEX_ID = 2**63 - 1
MAX_BOUNDED_LEVELS = 7
MAX_SCOPE_VALUE = 2**31 - 2  # for nu and kappa
MAX_NAME_BYTES = 127  # of UTF-8; longer names are cut between characters
