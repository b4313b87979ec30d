#include "decomposer/decomposer.hpp"

#include "decomposer/search.hpp"
#include "decomposition/locality.hpp"
#include "decomposition/mesh.hpp"
#include "decomposition/reductions.hpp"
#include "treewidth/decision.hpp"
#include "treewidth/kernel.hpp"

namespace courcelle {
namespace {

constexpr u32 kCachedVertices = 1 << 15;
constexpr int kRepeatingWidth = 6;  // Up to this width, a run may live on the memo.
constexpr u32 kLeastFringe = 500;   // For fewer vertices the memo matters little.
constexpr u64 kExactWorkPerVertex = 3000;

// Where the reductions have taken many wide bags, their bound is likely to be the treewidth. The steps of such
// a graph come from the memo, and a few wider bags in the kernel can cost more than all the others. So the
// exact search may take time in proportion to the graph.
// Returns an order of the kernel, or none; raises the reduction's bound by what it proves.
Vec<Vertex> narrowest_order(Reduction& reduction) {
    const u32 fringe = reduction.prefix.size(), core = reduction.kernel.n();
    const u64 allowance = kExactWorkPerVertex * fringe;
    if (fringe < kLeastFringe || allowance < kLeastExactWork * core) return {};
    u32 wide = 0;
    for (u32 r = 0; r < fringe; ++r) wide += reduction.prefix.later[r].size() > 3;
    if (wide < core) return {};
    Kernel kernel(reduction.kernel);
    for (Work work(allowance); reduction.lower <= kRepeatingWidth; ++reduction.lower) {
        Decision decision = decide_kernel(kernel, u32(reduction.lower), work);
        if (decision.finding != Finding::kRefuted) return std::move(decision.order);
    }
    return {};
}

}  // namespace

std::optional<Elimination> unbeaten_sweep(const Graph& graph) {
    std::optional<Elimination> swept = sweep_mesh(graph);
    if (!swept) return {};
    const auto is_beaten = [&](u32 rank) {
        return decompose(surroundings(graph, *swept, rank), 1).width < int(swept->later[rank].size());
    };
    for (u32 rank : sample_places(graph.n()))
        if (is_beaten(rank)) return {};
    const u32 widest = widest_rank(*swept);
    if (is_beaten(widest)) return {};
    // A width that no sample has is a local accident, unless the exact search cannot undo it.
    for (u32 rank : sample_places(graph.n()))
        if (swept->later[rank].size() == swept->later[widest].size()) return swept;
    const u64 work = kExactWorkPerVertex * graph.n();
    if (decide_treewidth(surroundings(graph, *swept, widest), swept->width - 1, work).finding == Finding::kFound)
        return {};
    return swept;
}

Vec<Vertex> kernel_order(Reduction& reduction, double growth, bool quick) {
    const Graph& kernel = reduction.kernel;
    if (!kernel.n()) return {};
    if (reduction.prefix.size() > kernel.n() / 3)
        if (std::optional<Elimination> swept = unbeaten_sweep(kernel)) return std::move(swept->order);
    if (growth > 1)
        if (Vec<Vertex> order = narrowest_order(reduction); !order.empty()) return order;
    const CostModel model(growth);
    if (kernel.n() <= kCachedVertices) return search_order(kernel, reduction.lower, model, quick);
    const Renumbered local = renumber_breadth_first(kernel);
    return select(local.originals, search_order(local.graph, reduction.lower, model, quick));
}

Elimination decompose(const Graph& graph, double growth, bool quick) {
    if (std::optional<Elimination> swept = unbeaten_sweep(graph)) return std::move(*swept);
    Reduction reduction = reduce(graph);
    const Vec<Vertex> order = kernel_order(reduction, growth, quick);
    return finish(graph, std::move(reduction), order);
}

}  // namespace courcelle
