#include "engine/witness.hpp"

#include <cassert>

namespace courcelle {

Solution witness_of(const Run& run) {
    assert(run.satisfiable() && run.workspace().traits().selects && !run.trace().empty());
    struct Visit {
        u32 node, row, shift;
    };
    Vec<u32> held_by(run.size());
    Vec<std::array<u32, 3>> edges;  // Two ends, or an id and kNone; and the unknowns that hold it.
    Vec<Visit> stack{{u32(run.trace().size() - 1), 0, 0}};
    for (Ticker ticker; !stack.empty(); ticker.tick(4)) {
        const auto [node, row, shift] = stack.back();
        stack.pop_back();
        const Trace& step = run.trace()[node];
        if (step.right == Trace::kEmptyGraph) continue;
        if (step.right == Trace::kCopy) {
            stack.push_back({step.left, row, shift + step.sources});
            continue;
        }
        Source spare;
        const Source source = run.workspace().sources(step.sources, row, spare)[0];
        if (step.right == Trace::kClose || step.is_gluing()) {
            stack.push_back({step.left, source.left, shift});
            if (step.is_gluing()) stack.push_back({step.right, source.right, shift});
        } else if (!source.left) {
            continue;
        } else if (step.right == Trace::kVertex) {
            held_by[run.elimination().order[step.left + shift]] = source.left;
        } else if (step.right == Trace::kListedEdge) {
            edges.push_back({step.left, kNone, source.left});
        } else {
            const auto [u, v] = run.ends(step.left + shift, step.right);
            edges.push_back({std::min(u, v), std::max(u, v), source.left});
        }
    }

    const u32 vertex_unknowns = run.workspace().variables(false);
    Solution solution(vertex_unknowns + run.workspace().variables(true));
    for (Vertex v = 0; v < held_by.size(); ++v)
        for (u32 rest = held_by[v]; rest; rest &= rest - 1) solution[std::countr_zero(rest)].push_back(v);
    std::sort(edges.begin(), edges.end());
    for (const auto& [u, v, unknowns] : edges)
        for (u32 rest = unknowns; rest; rest &= rest - 1) {
            Vec<u32>& members = solution[vertex_unknowns + std::countr_zero(rest)];
            members.push_back(u);
            if (v != kNone) members.push_back(v);
        }
    return solution;
}

}  // namespace courcelle
