// Decides whether the treewidth is at most k: safe reductions, safe separators, bounds, and a search of what is left.
#pragma once

#include <string>

#include "graph/graph.hpp"
#include "treewidth/work.hpp"

namespace courcelle {

class Kernel;

struct Decision {
    Finding finding = Finding::kGaveUp;
    Vec<Vertex> order;   // If found: an elimination order of width at most k.
    std::string reason;  // If refuted: the proof, as a clause.
};

// The proof of a lower bound that the safe reductions found.
inline std::string reduced_to(int width) {
    return "it reduces to a minor of treewidth at least " + std::to_string(width);
}

// Takes any graph. Past a few near-linear passes, it does no more than about `work` units of work.
Decision decide_treewidth(const Graph& graph, u32 k, u64 work = kUnlimitedWork);

// Shrinks `kernel` on the way, by steps that stay safe for a larger k. The order is the whole graph's.
Decision decide_kernel(Kernel& kernel, u32 k, Work& work);

}  // namespace courcelle
