// From Theorem 2's decomposition to the narrow elimination that the evaluator reads.
//
// Its bags are far too large to enumerate, so each is taken apart by an elimination order of its own. Only safe
// steps are taken: the vertex has at most `width` neighbours, and what remains is a minor of the graph. So the
// pieces never cost width, and a vertex with no safe step is left to the bags above.
#pragma once

#include "decomposition/reductions.hpp"
#include "decomposition/tree_decomposition.hpp"

namespace courcelle::paper {

// Eliminates the interior of each leaf, which sets `piece_starts` in the prefix, and leaves the other bags to the
// reductions. `width` is a proved lower bound on the treewidth.
Reduction eliminate_leaves(const Graph& graph, const TreeDecomposition& tree, u32 width);

}  // namespace courcelle::paper
