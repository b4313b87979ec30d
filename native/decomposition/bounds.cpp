#include "decomposition/bounds.hpp"

#include "decomposition/bramble.hpp"
#include "decomposition/bucket_queue.hpp"
#include "decomposition/locality.hpp"
#include "decomposition/reductions.hpp"
#include "decomposition/shrinking_graph.hpp"

namespace courcelle {
namespace {

using std::to_string;

constexpr u32 kFirstBall = 256, kBallGrowth = 16;
constexpr u32 kMaxCompared = 24;  // Up to this degree, neighbours are compared by what they have in common.

Vertex busiest(const Graph& graph) {
    Vertex best = 0;
    for (Vertex v = 1; v < graph.n(); ++v)
        if (graph.degree(v) > graph.degree(best)) best = v;
    return best;
}

// The neighbour to contract into: the one with the fewest common neighbours, so that the fewest edges merge.
Vertex partner(const ShrinkingGraph& graph, Span<Vertex> around) {
    return std::ranges::min(around, {}, [&](Vertex u) {
        u32 common = 0;
        if (around.size() <= kMaxCompared)
            for (Vertex w : around) common += w != u && graph.adjacent(u, w);
        return std::pair(common, graph.degree(u));
    });
}

// The largest minimum degree met while contracting away vertices of minimum degree.
int contraction_degeneracy(const Graph& input, int enough) {
    ShrinkingGraph graph(input);
    BucketQueue queue(input.n());
    for (Vertex v = 0; v < input.n(); ++v) queue.put_last(v, input.degree(v));
    Vec<Vertex> around;
    Ticker ticker;
    int best = 0;
    while (best < enough && best + 1 < int(graph.remaining())) {
        const Vertex v = queue.pop();
        best = std::max(best, int(std::min(graph.degree(v), BucketQueue::kMaxKey)));
        around.clear();
        for (Link link : graph.links(v)) around.push_back(link.vertex());
        ticker.tick(1 + 8 * around.size());
        graph.remove(v);
        if (around.empty()) continue;
        const Vertex kept = partner(graph, around);
        for (Vertex u : around)
            if (u != kept && !graph.adjacent(kept, u)) graph.connect(kept, u);
        for (Vertex u : around) queue.put_last(u, graph.degree(u));
    }
    return best;
}

// Every reason speaks of a minor, so it stays true of any graph that the given one is a minor of.
class Prover {
public:
    explicit Prover(int enough) : enough_(enough) {}

    LowerBound run(const Graph& graph) {
        if (!graph.n()) return {-1, "it has no vertices"};
        best_ = graph.m() ? LowerBound{1, "it has an edge"} : LowerBound{0, "it has a vertex"};
        count_edges(graph);
        if (!done() && enough_ != INT_MAX && graph.n() >= 4 * kFirstBall) {
            const Vertex centre = busiest(graph);
            for (u64 size = kFirstBall; !done() && 4 * size <= graph.n(); size *= kBallGrowth)
                examine(ball(graph, centre, u32(size)));
        }
        if (!done()) examine(graph);
        return best_;
    }

private:
    bool done() const { return best_.width >= enough_; }

    // A graph of treewidth k has at most kn - k(k + 1)/2 edges.
    void count_edges(const Graph& graph) {
        const i64 n = graph.n();
        i64 k = 0;
        while (k * n - k * (k + 1) / 2 < graph.m()) ++k;
        if (k <= best_.width) return;
        best_ = {int(k), "it has a minor with " + to_string(graph.m()) + " edges on " + to_string(n) +
                             " vertices, more than width " + to_string(k - 1) + " allows"};
    }

    void examine(const Graph& graph) {
        const Reduction reduction = reduce(graph, best_.width);
        if (reduction.lower > best_.width) best_ = {reduction.lower, reduction_reason(reduction.lower)};
        const Graph& kernel = reduction.kernel;
        if (done() || !kernel.n()) return;
        count_edges(kernel);
        if (const int degree = contraction_degeneracy(kernel, enough_); degree > best_.width)
            best_ = {degree, "it has a minor in which every vertex has " + to_string(degree) + " or more neighbours"};
        if (done()) return;
        const u32 lines = crossing_lines(kernel, busiest(kernel), best_.width + 2, u32(enough_) + 1);
        if (int(lines) - 1 > best_.width)
            best_ = {int(lines) - 1, "it has " + to_string(lines) + " disjoint paths that each meet " +
                                         to_string(lines) + " disjoint connected sets, as in a grid"};
    }

    static std::string reduction_reason(int width) {
        if (width == 2) return "it has a cycle";
        if (width == 3) return "it has K4 as a minor";
        if (width == 4) return "it has a minor that no reduction for width 3 applies to";
        return "it has a minor in which every vertex has " + to_string(width) + " or more neighbours";
    }

    const int enough_;
    LowerBound best_;
};

}  // namespace

LowerBound lower_bound(const Graph& graph, int enough) { return Prover(enough).run(graph); }

}  // namespace courcelle
