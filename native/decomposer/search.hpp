// The search for a cheap order of what the reductions leave.
#pragma once

#include "decomposition/cost.hpp"

namespace courcelle {

// With less work than this for each vertex, the exact search would not get past its first heuristics.
inline constexpr u64 kLeastExactWork = 20'000;

// `lower` is a width that the order may have at no cost. `quick` is as for `decompose`. Throws TooMuchFill.
Vec<Vertex> search_order(const Graph& kernel, int lower, const CostModel& model, bool quick);

}  // namespace courcelle
