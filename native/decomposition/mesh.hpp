// Large graphs that are like a strip of a grid throughout: the reductions get little grip on them, and one
// sweep is as narrow as any order.
#pragma once

#include <array>
#include <optional>

#include "decomposition/elimination.hpp"

namespace courcelle {

// The ranks or vertices, of n, at which a large graph is sampled.
inline std::array<u32, 3> sample_places(u32 n) { return {n / 6, n / 2, n - n / 6}; }

// The sweep of a large graph, if most of each sample of it withstands the reductions, and the sweep is
// narrow enough for tables. It leaves out the reductions, which would only disturb its rhythm.
std::optional<Elimination> sweep_mesh(const Graph& graph);

// The part of the graph around a rank's vertex, large enough to show why its bag is as wide as it is.
Graph surroundings(const Graph& graph, const Elimination& elimination, u32 rank);

// A rank with a widest bag, in the middle of those that have one.
u32 widest_rank(const Elimination& elimination);

}  // namespace courcelle
