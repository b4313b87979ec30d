"""pandas DataFrames: one edge on each row, or an adjacency matrix whose index equals its columns."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from ..graph.adapters import as_matrix
from ..graph.graph import Graph
from .tables.headers import key_column, named_ends, names_measure, names_row_number


def from_frame(frame: Any) -> Graph:
    if len(set(frame.columns)) < frame.shape[1]:
        raise InputError(
            f"two columns of the DataFrame are called {frame.columns[frame.columns.duplicated()][0]!r}"
        )
    if named_ends([str(name) for name in frame.index.names]):  # As OSMnx keeps its edges.
        frame = (
            frame.reset_index(allow_duplicates=False)
            if set(frame.index.names).isdisjoint(frame.columns)
            else frame
        )
    graph = _from_matrix(frame) if _is_matrix(frame) else _from_edges(frame)
    graph._listing.format = "pandas"
    return graph


def _is_matrix(frame: Any) -> bool:
    n = len(frame)
    if not n or frame.shape[1] != n or set(frame.index) != set(frame.columns):
        return False
    if list(frame.columns) != list(range(n)) or n > 3:
        return all(dtype.kind in "biuf" for dtype in frame.dtypes)
    # A few rows of edges without column names have this shape too.
    values = frame.to_numpy()
    return values.dtype.kind in "biuf" and (
        not values.diagonal().any() or (n == 3 and set(values.flat) <= {0, 1})
    )


def _from_matrix(frame: Any) -> Graph:
    import numpy as np

    values = frame[list(frame.index)].fillna(0).infer_objects().to_numpy()
    values = values.astype(int) if values.dtype.kind == "b" else values
    rows, columns = np.nonzero(values)
    edges = np.column_stack((rows, columns))
    return as_matrix(
        Graph(len(frame), edges, names=frame.index, edge_attributes={"weight": values[rows, columns]})
    )


def _from_edges(frame: Any) -> Graph:
    import pandas as pd

    titles = [str(name) for name in frame.columns]
    ends = named_ends(titles) or _first_two(frame, titles)
    tails, heads = (frame.iloc[:, i] for i in ends)
    for i, column in zip(ends, (tails, heads), strict=True):
        if (missing := column.isna()).any():
            raise InputError(
                f"the row {frame.index[missing.argmax()]!r} of the DataFrame has no '{titles[i]}'"
            )
    try:
        codes, names = pd.factorize(
            pd.concat((tails, heads), ignore_index=True),
            sort=tails.dtype.kind in "iu" and heads.dtype.kind in "iu",
        )
    except TypeError as error:
        raise InputError(f"vertex names must be hashable: {error}") from None
    if names.dtype.kind == "f" and (names == names.round()).all() and (abs(names) < 2**53).all():
        names = names.astype("int64")
    columns = {title: _values(frame.iloc[:, i]) for i, title in enumerate(titles) if i not in ends}
    graph = Graph(len(names), codes.reshape(2, -1).T, names=names, edge_attributes=columns)
    keys = key_column(columns)
    graph._listing.keys = keys if keys is not None and all(map(pd.api.types.is_hashable, keys)) else None
    return graph


def _first_two(frame: Any, titles: list[str]) -> tuple[int, int]:
    """The ends where no name tells them: the first two columns, if nothing speaks against it."""
    left = [i for i, title in enumerate(titles) if not names_measure(title)]
    if len(left) > 2 and names_row_number(titles[left[0]]):
        left = left[1:]
    if len(left) == 2 or (len(left) > 2 and frame.iloc[:, left[0]].isin(frame.iloc[:, left[1]]).any()):
        return left[0], left[1]
    raise InputError(
        f"the columns {', '.join(titles) or '(none)'} of the DataFrame do not tell which two hold an edge's ends; "
        "call those 'source' and 'target'"
    )


def _values(column: Any) -> Any:
    """A copy, with None for what is missing."""
    missing = column.isna()
    if column.dtype.kind in "biuf" and not missing.any():
        return column.to_numpy(copy=True)
    return [None if gap else value for value, gap in zip(column.tolist(), missing.tolist(), strict=True)]
