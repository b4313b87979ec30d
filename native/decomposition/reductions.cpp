#include "decomposition/reductions.hpp"

#include <algorithm>
#include <array>

#include "decomposition/eliminator.hpp"
#include "support/interner.hpp"

namespace courcelle {
namespace {

constexpr u32 kMaxDegree = Eliminator::kMaxDegree;

// Works level by level: level k removes every vertex of degree at most k that a rule applies to, and
// is entered only when the treewidth is proved to be at least k.
class Reducer {
public:
    explicit Reducer(Eliminator& eliminator)
        : eliminator_(eliminator), graph_(eliminator.graph), prefix_(eliminator.prefix), n_(graph_.original_size()) {
        queue_.reserve(std::min(3 * n_, 4 * kBatch));
    }

    Reduction run(int lower) {
        while (graph_.remaining() && level_ < kMaxDegree) {
            if (int(level_) >= lower) lower = std::max(lower, proved_bound());
            if (int(level_) >= lower) break;
            ++level_;
            exhaust_level();
        }
        assert(prefix_.size() + graph_.remaining() == n_ && (!graph_.remaining() || lower >= 4));
        Reduction result;
        result.kernel = graph_.rest(result.vertices);
        result.prefix = std::move(prefix_);
        result.lower = lower;
        return result;
    }

private:
    using Triple = std::array<Vertex, 3>;
    static constexpr u32 kQueued = 1, kStuck = 2;  // Marks: the vertex is in `queue_`, or in `stuck_`.
    static constexpr u32 kBatch = 128, kAhead = 8, kCachedVertices = 1 << 14;

    // The best bound that the remaining graph gives at a glance, once the present level is exhausted.
    int proved_bound() {
        if (level_ < 4) return int(level_) + 1;
        u32 least = kNone, least_simplicial = kMaxDegree + 1;
        for (Vertex v = 0; (v = graph_.next_vertex(v)) < n_; ++v) {
            ticker_.tick();
            least = std::min(least, graph_.degree(v));
            if (graph_.degree(v) < least_simplicial && eliminator_.is_clique(graph_.links(v), false))
                least_simplicial = graph_.degree(v);
        }
        return int(least_simplicial <= kMaxDegree ? least_simplicial : least);
    }

    // The scan feeds the queue in batches: long enough to overlap cache misses, and short enough that
    // a vertex is still in the cache when its turn comes.
    void exhaust_level() {
        for (Vertex next = 0; graph_.remaining();) {
            while (queue_.size() < kBatch && (next = graph_.next_vertex(next)) < n_) enqueue(next++);
            if (queue_.empty() && !revisit_fill() && !revisit_stuck()) return;
            drain_queue();
            if (n_ > 1 << 16) report_progress("decompose", 1 - double(graph_.remaining()) / n_);
        }
    }

    void enqueue(Vertex v) {
        if (graph_.degree(v) > level_ || graph_.marks(v) & kQueued) return;
        graph_.set_marks(v, graph_.marks(v) | kQueued);
        if (n_ > kCachedVertices) graph_.prefetch_neighbours(v);
        queue_.push_back(v);
    }

    void drain_queue() {
        while (head_ < queue_.size()) {
            ticker_.tick(8 + level_ * level_);
            if (head_ + kAhead < queue_.size() && n_ > kCachedVertices) graph_.prefetch_pairs(queue_[head_ + kAhead]);
            examine(queue_[head_++]);
            if (head_ >= 4 * kBatch && 2 * head_ >= queue_.size()) {
                queue_.erase(queue_.begin(), queue_.begin() + head_);
                head_ = 0;
            }
        }
        queue_.clear(), head_ = 0;
    }

    void examine(Vertex v) {
        const u32 degree = graph_.degree(v), marks = graph_.marks(v) & ~kQueued;
        graph_.set_marks(v, marks);
        if (degree > level_) return;
        if (degree <= 2 || eliminator_.is_clique(graph_.links(v), true)) return eliminate(v);
        if (degree != 3 || marks & kStuck) return;
        graph_.set_marks(v, kStuck);
        stuck_.push_back(v);
    }

    void eliminate(Vertex v) {
        const size_t first = prefix_.is_edge.size();
        const Span<Vertex> around = eliminator_.eliminate(v, [&](Vertex a, Vertex b) {
            if (level_ >= 3) note_fill(a, b);
        });
        for (Vertex u : around) enqueue(u);
        // Along a strip each step waits for the one before, and only looking further ahead hides the misses.
        if (queue_.size() < head_ + kAhead && n_ > kCachedVertices)
            for (size_t i = 0; i < around.size(); ++i)
                if (prefix_.is_edge[first + i]) graph_.prefetch_neighbours(around[i]);
    }

    void note_fill(Vertex u, Vertex v) {
        if (fill_.size() == fill_.capacity()) {
            std::erase_if(fill_, [&](auto edge) { return !graph_.contains(edge[0]) || !graph_.contains(edge[1]); });
            fill_.reserve(std::max<size_t>(2 * fill_.size(), 64));
        }
        fill_.push_back({u, v});
    }

    // A new edge may bring a rule to bear on the common neighbours of its ends. Over all edges of a
    // k-degenerate graph the smaller degrees sum to O(km), so this stays linear.
    bool revisit_fill() {
        for (; !fill_.empty() && queue_.empty(); fill_.pop_back()) {
            const auto [u, v] = fill_.back();
            if (!graph_.contains(u) || !graph_.contains(v)) continue;
            ticker_.tick(std::min(graph_.degree(u), graph_.degree(v)));
            graph_.for_common_neighbours(u, v, [&](Vertex w) { enqueue(w); });
        }
        return !queue_.empty();
    }

    // Tries the buddy and cube rules, which are seldom needed, until one applies.
    bool revisit_stuck() {
        while (!stuck_.empty()) {
            ticker_.tick(16);
            const Vertex v = stuck_.back();
            stuck_.pop_back();
            graph_.set_marks(v, 0);
            if (!graph_.contains(v) || graph_.degree(v) != 3) continue;
            if (apply_buddy(v) || apply_cube(v)) return true;
            for (Vertex u : triple(v))
                if (graph_.degree(u) == 3 && apply_cube(u)) return true;
        }
        return false;
    }

    Triple triple(Vertex v) {
        const Span<Link> around = graph_.links(v);
        Triple result{around[0].vertex(), around[1].vertex(), around[2].vertex()};
        std::ranges::sort(result);
        return result;
    }

    // Two vertices of degree 3 with the same neighbours.
    bool apply_buddy(Vertex v) {
        const Triple around = triple(v);
        const Vertex buddy = by_triple_.insert(mix(mix(around[0], u64{around[1]} << 32), around[2]), v, [&](Vertex u) {
            return u != v && graph_.contains(u) && graph_.degree(u) == 3 && triple(u) == around;
        });
        if (buddy == v) return false;
        eliminate(v), eliminate(buddy);
        return true;
    }

    // The centre and its neighbours have degree 3, and with three more vertices make seven corners of a cube.
    bool apply_cube(Vertex centre) {
        const Triple arms = triple(centre);
        std::array<Vertex, 6> far;
        size_t count = 0;
        for (Vertex arm : arms) {
            if (graph_.degree(arm) != 3) return false;
            for (Link link : graph_.links(arm))
                if (link.vertex() != centre) far[count++] = link.vertex();
        }
        for (Vertex corner : far)
            if (std::ranges::count(far, corner) != 2 || std::ranges::count(arms, corner)) return false;
        for (Vertex arm : arms) eliminate(arm);
        return true;
    }

    Eliminator& eliminator_;
    ShrinkingGraph& graph_;
    Elimination& prefix_;
    const u32 n_;
    u32 level_ = 0;
    Vec<Vertex> queue_;
    size_t head_ = 0;
    Vec<Vertex> stuck_;                // Of degree 3 and in no triangle, when last examined.
    Vec<std::array<Vertex, 2>> fill_;  // Edges whose common neighbours have not been examined since.
    HashIndex by_triple_;
    Ticker ticker_;
};

// Turns the vertices of the first `count` lists into ranks, and sorts each list. Going backward, the
// ranks that a list needs are already known, and mostly still in the cache.
void rank_lists(Elimination& elimination, u32 count) {
    constexpr u32 kAhead = 16;
    const Vertex* order = elimination.order.data();
    const u32* starts = elimination.later.starts.data();
    u32* items = elimination.later.items.data();
    u8* is_edge = elimination.is_edge.data();
    Vec<u32> rank(elimination.size());
    Ticker ticker;
    for (u32 r = elimination.size(); r--;) {
        ticker.tick(4);
        if (r >= kAhead) start_loading(&rank[order[r - kAhead]]);
        rank[order[r]] = r;
        if (r >= count) continue;
        const u32 first = starts[r], size = starts[r + 1] - first;
        assert(size <= kMaxDegree);
        std::array<u32, kMaxDegree> links;
        for (u32 i = 0; i < size; ++i) {
            if (first + i >= 2 * kAhead) start_loading(&rank[items[first + i - 2 * kAhead]]);
            u32 link = Link::to(rank[items[first + i]], is_edge[first + i]).bits;
            for (u32 j = 0; j < i; ++j) {  // An insertion without a branch on the data.
                const u32 other = links[j];
                links[j] = other < link ? other : link, link = other < link ? link : other;
            }
            links[i] = link;
        }
        for (u32 i = 0; i < size; ++i)
            items[first + i] = Link{links[i]}.vertex(), is_edge[first + i] = Link{links[i]}.is_edge();
    }
}

}  // namespace

Reduction reduce_further(Eliminator& eliminator, int lower) { return Reducer(eliminator).run(lower); }

Reduction reduce(const Graph& graph, int lower) {
    Eliminator eliminator(graph);
    Reduction result = reduce_further(eliminator, lower);
    if (!graph.m()) result.lower = std::max(lower, graph.n() ? 0 : -1);  // Level 1 is entered without proof.
    return result;
}

Elimination finish(const Graph& graph, Reduction reduction, Span<Vertex> order) {
    Elimination whole = std::move(reduction.prefix);
    const u32 offset = whole.size();
    if (!order.empty() || reduction.kernel.n()) {
        const Elimination core = eliminate(reduction.kernel, order);
        for (Vertex v : order) whole.order.push_back(reduction.vertices[v]);
        whole.later.items.reserve(whole.later.items.size() + core.later.items.size());
        whole.is_edge.reserve(whole.later.items.capacity());
        Ticker ticker;
        for (u32 r = 0, at = 0; r < core.size(); ++r) {
            ticker.tick(core.later[r].size());
            for (u32 other : core.later[r]) {
                whole.later.items.push_back(offset + other);
                whole.is_edge.push_back(core.is_edge[at++] &&
                                        graph.adjacent(whole.order[offset + r], whole.order[offset + other]));
            }
            whole.later.close();
        }
        whole.width = std::max(whole.width, core.width);
    }
    rank_lists(whole, offset);
    return whole;
}

}  // namespace courcelle
