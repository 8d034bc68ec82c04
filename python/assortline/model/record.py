"""The base of every input and result: an immutable value that may hold arrays."""

from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """Compares by value, and keeps its arrays read-only, also after pickling.

    Subclasses are declared ``@dataclass(frozen=True, eq=False, repr=False)``.
    """

    def __post_init__(self) -> None:
        self._set(**vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
            object.__setattr__(self, name, value)

    def _compared(self) -> list[object]:
        return [getattr(self, field.name) for field in fields(self) if field.compare]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record) or type(other) is not type(self):
            return NotImplemented
        return all(map(_same, self._compared(), other._compared()))

    def __hash__(self) -> int:
        return hash((type(self), *map(_hashable, self._compared())))

    def __repr__(self) -> str:
        shown = (f"{field.name}={_brief(getattr(self, field.name))}" for field in fields(self) if field.repr)
        return f"{type(self).__name__}({', '.join(shown)})"


def _same(left: Any, right: Any) -> bool:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return np.array_equal(left, right)
    return bool(left == right)


def _hashable(value: object) -> object:
    """Enough of a value to tell most records apart."""
    if isinstance(value, np.ndarray):
        return tuple(value.flat[:8].tolist())
    return value if isinstance(value, int | float | str | Record) else None


def _brief(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.8g}"
    if isinstance(value, np.ndarray) and value.size > 24:
        return f"<{value.size:,} values>"
    if isinstance(value, np.ndarray):
        return f"[{', '.join(map(_brief, value.tolist()))}]"
    return repr(value)
