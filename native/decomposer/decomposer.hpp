// The decomposer: an elimination order that is cheap to evaluate a query on.
#pragma once

#include "decomposition/reductions.hpp"

namespace courcelle {

// Even the best order found has more fill than could be written down.
struct TooMuchFill : LimitReached {
    explicit TooMuchFill(int width)
        : LimitReached("width", "the best decomposition found is too wide to write down"), width(width) {}
    int width;
};

// `growth` is the predicted number of table rows per boundary vertex. The effort spent is in
// proportion to the predicted cost of evaluation, and the result depends on the arguments alone.
// If `quick`, the effort past some linear passes is a twentieth of a second at most, and bags that
// no table can index are not written down. Throws TooMuchFill.
Elimination decompose(const Graph& graph, double growth, bool quick = false);

// The two ways that `decompose` has. First the sweep of a mesh, unless the other heuristics are narrower
// around its widest bag or at one of a few samples.
std::optional<Elimination> unbeaten_sweep(const Graph& graph);
// Or else an order of what the reductions leave, for `finish`. It may raise the reduction's bound.
Vec<Vertex> kernel_order(Reduction& reduction, double growth, bool quick = false);

}  // namespace courcelle
