table: object
VECTOR_BYTES: int
