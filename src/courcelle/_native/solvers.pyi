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
    """See native/solvers/system.hpp."""

def reduce_system(
    starts: Buffer, literals: Buffer, factors: Buffer, least: Buffer, costs: Buffer, /
) -> memoryview: ...
