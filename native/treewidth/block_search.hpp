// Tamaki's positive-instance-driven dynamic programming for treewidth, with no preprocessing.
#pragma once

#include "graph/graph.hpp"
#include "treewidth/work.hpp"

namespace courcelle {

// Looks for an elimination order of width at most `k` of a connected graph, and puts it in `order`.
// It is fastest when the low numbers are in the graph's densest part.
Finding search_blocks(const Graph& graph, u32 k, Work& work, Vec<Vertex>& order);

}  // namespace courcelle
