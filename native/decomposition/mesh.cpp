#include "decomposition/mesh.hpp"

#include <cassert>

#include "decomposition/locality.hpp"
#include "decomposition/reductions.hpp"
#include "decomposition/sweep.hpp"

namespace courcelle {
namespace {

constexpr u32 kLeastMesh = 3000;      // On a smaller graph the samples cost as much as they could save.
constexpr u32 kLeastShared = 30'000;  // A second core pays from here on.
constexpr u32 kSample = 200;
constexpr u32 kMaxWidth = 16;

}  // namespace

std::optional<Elimination> sweep_mesh(const Graph& graph) {
    if (graph.n() < kLeastMesh || graph.m() < graph.n() || graph.m() > u64{kMaxWidth} * graph.n()) return {};
    for (Vertex centre : sample_places(graph.n())) {
        const Graph sample = ball(graph, centre, kSample);
        if (2 * reduce(sample).kernel.n() <= sample.n()) return {};
    }
    const Renumbered local = renumber_breadth_first(graph);
    Effort effort;
    const SweepStart start = graph.n() < kLeastShared ? SweepStart::kCut : SweepStart::kMiddle;
    std::optional<Elimination> swept =
        eliminate_within(local.graph, sweep_order(local.graph, effort, start), kMaxWidth);
    if (swept)
        for (Vertex& v : swept->order) v = local.originals[v];
    return swept;
}

Graph surroundings(const Graph& graph, const Elimination& elimination, u32 rank) {
    const u32 bag = u32(elimination.later[rank].size()) + 1;
    return ball(graph, elimination.order[rank], 6 * bag * bag);
}

u32 widest_rank(const Elimination& elimination) {
    assert(elimination.size());
    const auto is_widest = [&](u32 r) { return int(elimination.later[r].size()) == elimination.width; };
    u32 count = 0, rank = 0;
    for (u32 r = 0; r < elimination.size(); ++r) count += is_widest(r);
    for (count /= 2; !is_widest(rank) || count--;) ++rank;
    return rank;
}

}  // namespace courcelle
