// Deciding one query on many small graphs in one call, since a call from Python costs more than such a graph.
#pragma once

#include "engine/witness.hpp"

namespace courcelle {

struct Verdict {
    int width = 0;
    bool solved = false;  // False if the graph is too wide for these memos.
    u64 satisfiable = 0;  // Bit i for the i-th memo.
    u64 steps = 0, computed = 0;
    double decompose_seconds = 0, evaluate_seconds = 0;
    std::optional<Solution> witness{};  // From the first memo.
};

// Takes at most 64 memos, whose programs hold bags of `stride` vertices.
std::vector<Verdict> decide_each(const std::vector<Memo*>& memos, u32 stride, const std::vector<const Graph*>& graphs,
                                 double growth, bool witness);

}  // namespace courcelle
