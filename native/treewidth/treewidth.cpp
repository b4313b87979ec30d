#include "treewidth/treewidth.hpp"

#include "decomposition/bounds.hpp"
#include "decomposition/cost.hpp"
#include "decomposition/greedy.hpp"
#include "decomposition/mesh.hpp"
#include "decomposition/reductions.hpp"
#include "decomposition/sweep.hpp"
#include "treewidth/kernel.hpp"

namespace courcelle {
namespace {

constexpr u64 kGreedyWork = 1'000'000'000, kGreedyWorkPerEdge = 2000;
constexpr u64 kSampleWork = 10'000;    // For each vertex of the whole graph.
constexpr u64 kLongRun = 100'000'000;  // From here on a limit may come first, so the upper bound matters.

}  // namespace

WidthBounds::WidthBounds(const Graph& graph) : upper(int(graph.n()) - 1), reason("it has no vertices") {
    if (graph.n()) raise(0, "it has a vertex");
    if (graph.m()) raise(1, "it has an edge");
}

void bound_treewidth(const Graph& graph, int max_width, Work& work, WidthBounds& bounds) {
    if (bounds.settled(max_width)) return;
    const auto offer = [&](int width, Vec<Vertex> order) {
        if (width < bounds.upper || bounds.order.empty()) bounds.upper = width, bounds.order = std::move(order);
    };
    // The vertices outside the kernel are eliminated within the lower bound.
    Kernel kernel(graph);
    const auto offer_for_kernel = [&](Span<Vertex> order) {
        if (order.size() != kernel.graph().n()) return;
        offer(std::max(bounds.lower, measure_fill(kernel.graph(), order).width), kernel.lift(order));
    };

    if (std::optional<Elimination> swept = sweep_mesh(graph)) {
        const int width = swept->width;
        const Graph sample = surroundings(graph, *swept, widest_rank(*swept));
        offer(width, std::move(swept->order));
        swept.reset();
        // The sample is a subgraph, so what refutes a width there refutes it for the graph.
        work.within(kSampleWork * graph.n(), [&] {
            Kernel part(sample);
            const u32 k = u32(std::min(width - 1, max_width));
            if (const Decision decision = decide_kernel(part, k, work); decision.finding == Finding::kRefuted)
                bounds.raise(int(k) + 1, decision.reason);
        });
        if (bounds.settled(max_width)) return;
    }

    const u64 start = work.spent();
    Reduction reduction = reduce(graph, bounds.lower);
    bounds.raise(reduction.lower, reduced_to(reduction.lower));
    if (bounds.settled(max_width)) return;
    kernel.shrink(reduction.prefix.order, reduction.vertices, std::move(reduction.kernel));
    offer_for_kernel(sweep_order(kernel.graph(), work));
    if (bounds.settled(max_width)) return;
    const LowerBound bound = lower_bound(kernel.graph(), std::min(bounds.upper, max_width + 1));
    bounds.raise(bound.width, bound.reason);
    if (bounds.settled(max_width)) return;
    const GreedyLimits limits{u32(bounds.upper), kGreedyWork + kGreedyWorkPerEdge * kernel.graph().m()};
    offer_for_kernel(greedy_order(kernel.graph(), Greed::kMeanFill, false, limits, work));

    while (!bounds.settled(max_width) && !work.exhausted()) {
        report_progress("treewidth", double(bounds.lower) / bounds.upper);
        Decision decision = decide_kernel(kernel, u32(bounds.lower), work);
        if (decision.finding == Finding::kGaveUp) return;
        if (decision.finding == Finding::kFound) offer(bounds.lower, std::move(decision.order));
        else bounds.raise(bounds.lower + 1, decision.reason);

        // A third as much work again goes into lowering the upper bound.
        const u64 so_far = work.spent() - start;
        if (so_far < kLongRun) continue;
        work.within(so_far / 3, [&] {
            while (!bounds.settled(max_width) && bounds.upper - 1 > bounds.lower && !work.exhausted()) {
                Kernel inner(kernel.graph());
                const Decision attempt = decide_kernel(inner, u32(bounds.upper - 1), work);
                if (attempt.finding == Finding::kFound) offer_for_kernel(attempt.order);
                if (attempt.finding == Finding::kRefuted) bounds.raise(bounds.upper, attempt.reason);
                if (attempt.finding == Finding::kGaveUp) break;
            }
        });
    }
}

}  // namespace courcelle
