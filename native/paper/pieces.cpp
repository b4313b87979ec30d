#include "paper/pieces.hpp"

#include "decomposition/eliminator.hpp"
#include "paper/reshaping.hpp"

namespace courcelle::paper {
namespace {

constexpr size_t kLeavesAhead = 2;

class LeafEliminator {
public:
    LeafEliminator(Eliminator& eliminator, u32 width)
        : eliminator_(eliminator), graph_(eliminator.graph), width_(std::clamp(width, 1u, Eliminator::kMaxDegree)) {
        eliminator.prefix.piece_starts.push_back(0);
    }

    // The interior is trimmed outwards: it has every vertex with no edge out of the bag or into an earlier piece.
    // Low degrees go first, since a step may be safe and still cost more than it would later.
    void take(Span<Vertex> bag) {
        Elimination& prefix = eliminator_.prefix;
        const size_t first_link = prefix.later.items.size();
        ticker_.tick(4 * bag.size());
        waiting_.clear();
        for (Vertex v : bag) {
            if (!graph_.contains(v)) continue;
            graph_.set_marks(v, graph_.marks(v) | kOpen);
            if (is_candidate(v)) waiting_.push_back(v);
        }
        for (level_ = 1; level_ <= width_ && !waiting_.empty(); ++level_) {
            queue_.swap(waiting_), waiting_.clear(), twins_.clear();
            for (size_t i = 0; i < queue_.size(); ++i) examine(queue_[i]);
        }
        for (Vertex v : bag) graph_.set_marks(v, graph_.marks(v) & ~kOpen);
        if (prefix.size() == prefix.piece_starts.back()) return;
        for (Vertex v : Span<Vertex>(prefix.later.items).subspan(first_link)) graph_.set_marks(v, kShared);
        prefix.piece_starts.push_back(prefix.size());
    }

private:
    static constexpr u32 kOpen = 1, kShared = 2;  // Marks: in the bag; on the boundary of an earlier piece.

    bool is_candidate(Vertex v) const { return graph_.degree(v) <= width_ && graph_.marks(v) == kOpen; }

    void examine(Vertex v) {
        if (!graph_.contains(v) || graph_.degree(v) > width_) return;
        if (graph_.degree(v) > level_) return waiting_.push_back(v);
        const Span<Link> around = graph_.links(v);
        ticker_.tick(4 + around.size() * around.size());
        for (Link link : around)
            if (!(graph_.marks(link.vertex()) & kOpen)) return;
        if (around.size() <= 2 || eliminator_.is_clique(around, true)) return eliminate(v);

        // Contracting d - 1 twins of degree d into their neighbours makes those a clique. Twins come in a row,
        // because the partition groups them.
        std::erase_if(twins_, [&](Vertex u) { return !is_twin(u, v); });
        twins_.push_back(v);
        if (twins_.size() + 1 < around.size()) return;
        for (Vertex twin : twins_) eliminate(twin);
        twins_.clear();
    }

    bool is_twin(Vertex u, Vertex v) {
        if (u == v || !graph_.contains(u) || graph_.degree(u) != graph_.degree(v)) return false;
        for (Link link : graph_.links(v))
            if (!graph_.adjacent(u, link.vertex())) return false;
        return true;
    }

    void eliminate(Vertex v) {
        for (Vertex u : eliminator_.eliminate(v, [](Vertex, Vertex) {}))
            if (is_candidate(u)) queue_.push_back(u);
    }

    Eliminator& eliminator_;
    ShrinkingGraph& graph_;
    const u32 width_;
    u32 level_ = 0;
    Vec<Vertex> queue_, waiting_, twins_;
    Ticker ticker_;
};

}  // namespace

Reduction eliminate_leaves(const Graph& graph, const TreeDecomposition& tree, u32 width) {
    for (Vertex v : tree.bags.items)
        if (v >= graph.n()) throw BadInput("the decomposition has a vertex that the graph lacks");
    const Vec<u8> is_leaf = find_leaves(tree);
    Vec<u32> leaves;
    for (u32 node = 0; node < tree.size(); ++node)
        if (is_leaf[node]) leaves.push_back(node);

    Eliminator eliminator(graph);
    LeafEliminator leaf_eliminator(eliminator, width);
    ShrinkingGraph& rest = eliminator.graph;
    for (size_t i = 0; i < leaves.size(); ++i) {
        if (i % 1024 == 0) report_progress("leaf pieces", double(i) / leaves.size());
        if (i + 2 * kLeavesAhead < leaves.size()) {
            for (Vertex v : tree.bags[leaves[i + 2 * kLeavesAhead]]) rest.prefetch_record(v);
            for (Vertex v : tree.bags[leaves[i + kLeavesAhead]])
                if (rest.degree(v) <= width && rest.contains(v)) rest.prefetch_pairs(v);
        }
        leaf_eliminator.take(tree.bags[leaves[i]]);
    }
    for (Vertex v = 0; (v = rest.next_vertex(v)) < graph.n(); ++v) rest.set_marks(v, 0);
    return reduce_further(eliminator, int(width));
}

}  // namespace courcelle::paper
