from . import Buffer

def local_search(
    starts: Buffer,
    literals: Buffer,
    factors: Buffer,
    least: Buffer,
    costs: Buffer,
    start: Buffer,
    patience: int,
    seed: int,
    /,
) -> memoryview:
    """See native/solvers/local_search.hpp."""
