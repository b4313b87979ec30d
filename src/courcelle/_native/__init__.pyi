"""The C++ core. Arrays go in as contiguous buffers and come out as memoryviews."""

from collections.abc import Callable
from typing import Any, Self, TypeAlias, TypeVar

# Any contiguous buffer of the stated item type: array.array, memoryview, bytes or a NumPy array.
Buffer: TypeAlias = Any
_T = TypeVar("_T")

class Budget:
    """Limits for all native code that this thread runs inside the `with` block. Blocks may nest."""

    def __init__(self, seconds: float, bytes: int, /) -> None: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, *details: object) -> None: ...
    def spend(self, seconds: float, /) -> None:
        """Count time that passed before the budget was made."""
    @property
    def stage(self) -> str: ...
    @property
    def fraction(self) -> float: ...

def poll() -> None:
    """Raise LimitExceeded if the thread's budget is spent."""

def reserve_memory(bytes: int, /) -> None:
    """Like `poll`, and raise if this much more would pass the memory limit."""

def seconds_left() -> float:
    """Infinite without a time limit."""

def memory_limit() -> int: ...
def out_of_memory() -> str:
    """What to say when an allocation fails. It names the process's own limit, if there is one."""

def with_alarm(seconds: float, ring: Callable[[], float], work: Callable[[], _T], /) -> _T:
    """Call `work`. Its first poll after `seconds` calls `ring`, which returns the seconds until the next call."""
