"""Numbers of steps through a table of links."""

import numpy as np


def steps_from(sources: np.ndarray, table: np.ndarray) -> np.ndarray:
    """The fewest links from any source to each row, or -1. Links may be followed either way."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    rows, columns = np.nonzero(table >= 0)
    size = max(len(table), int(table.max()) + 1)
    ends = (rows.astype(np.int32), table[rows, columns].astype(np.int32))
    graph = coo_array((np.ones(len(rows)), ends), shape=(size, size)).tocsr()
    steps = dijkstra(graph, directed=False, indices=sources, unweighted=True, min_only=True)
    return np.where(np.isfinite(steps), steps, -1).astype(np.int32)
