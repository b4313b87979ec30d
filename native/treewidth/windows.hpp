// Exact search on small windows of a large graph's decomposition, around the bags that are too wide.
#pragma once

#include "treewidth/safe_separators.hpp"

namespace courcelle {

// Cuts `elimination`, a postorder of `graph`, into windows of about `size` vertices. A window is made
// narrow if its torso allows that; if not, the graph is contracted onto it in the hope of a minor
// that is too wide. Puts the new order in `order`, and has found one of width k if no window is left wide.
Finding search_windows(const Graph& graph, const Elimination& elimination, u32 k, u32 size, const Decider& decide,
                       Work& work, Vec<Vertex>& order);

}  // namespace courcelle
