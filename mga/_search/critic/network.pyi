SHAPES: tuple[tuple[int, int], ...]
