// The evaluator: one pass along an elimination order, generic in the semiring.
//
// At each rank it glues the vertex, the edges that have their home there and the tables of the
// children, and forgets the vertex. The result goes to the parent.
#pragma once

#include <cassert>
#include <optional>

#include "decomposition/elimination.hpp"
#include "engine/regrouping.hpp"
#include "engine/tables/workspace.hpp"

namespace courcelle {

// By vertex and by edge id; each may be empty.
struct Attributes {
    Span<u64> vertex_labels{}, edge_labels{};
    Weights vertex_weights{}, edge_weights{};
    // The edges may be *listed*, two ends apiece, in place of the graph's own: with directions, repeats and loops.
    // The graph is then the simple one underneath. A half label adds to the label of that end, at that edge alone.
    Span<Vertex> ends{};
    Span<u64> half_labels{};
};

// A node of the term that the run evaluated, kept to trace solutions back.
struct Trace {
    // In place of a right operand. An edge's is kEdge minus its place in the later ranks of its home.
    enum : u32 { kEdge = kNone - 6, kListedEdge, kVertex, kCopy, kAdopted, kEmptyGraph, kClose };
    // The left operand. For a leaf its rank, but the id of a listed edge; for a copy the original; for an adopted
    // table its node in the twin's trace.
    u32 left;
    u32 right;
    u32 sources;  // As in Step; for a copy, how many ranks it lies after the original.

    bool is_gluing() const { return right < kEdge - kMaxBag; }
};

class Run {
public:
    // The memo, the elimination and the attributes must outlive the run.
    Run(Memo& memo, const Graph& graph, const Elimination& elimination, const Attributes& attributes, bool tabulate,
        bool trace);

    // Eliminates the ranks below `end`, or further: to finish a piece, or all at once on two cores.
    void advance(u32 end);
    void finish();
    // Instead of `finish`: the rows of the graph whose last `size` ranks are its boundary.
    Rows stop_at_boundary(u32 size);

    u32 size() const { return elimination_.size(); }
    bool satisfiable() const { return result_ && result_->shape->rows.size(); }
    const Values& values() const { return result_->values; }
    Cost offset() const { return offset_; }  // The optimum, or the degree of the first term.

    u64 steps = 0;
    u32 pieces = 0, distinct_pieces = 0;
    const Workspace& workspace() const { return tables_; }

    const Elimination& elimination() const { return elimination_; }
    // Operands come before their results, and the last node closes the run.
    const Vec<Trace>& trace() const { return trace_; }
    const Run* twin() const { return twin_.get(); }  // Null if the trace has no adopted table.
    // Parallel to the trace, if the semiring keeps all sources.
    const Vec<u32>& traced_rows() const { return traced_rows_; }
    // The two vertices of an edge's leaf, which is not a listed one.
    std::pair<Vertex, Vertex> ends(u32 rank, u32 tag) const {
        return {elimination_.order[rank], elimination_.order[elimination_.later[rank][Trace::kEdge - tag]]};
    }

private:
    // A table on its way up, over some positions of the bag that it is bound for.
    struct Item {
        u64 positions;
        u32 table, trace;
        u32 size;          // How many vertices have their leaves in it.
        u32 next = kNone;  // While it waits, the next one for the same bag.
    };
    // The first star of its kind, for the others to copy.
    struct Star {
        Cost offset = 0;
        Item item{};
        u32 rank = kNone, steps = 0;
    };
    // What the first piece of its kind sent out, for the others to copy.
    struct Piece {
        Vec<std::pair<u32, Item>> outputs;  // With the ranks they left from.
        Cost offset = 0;
        u64 steps = 0;
        u32 start = kNone;
    };
    // The attributes by rank, and parallel to the later ranks. Uniform weights are left out.
    struct LinedUp {
        Vec<u64> vertex_labels, edge_labels, vertex_weights, edge_weights;
        Lists<u32> listed_edges;  // By the rank of their home.
        Vec<u32> rank_of;         // If there are listed edges.
    };

    u32 rank_at(size_t i) const { return ranks_.empty() ? u32(i) : ranks_[i]; }
    size_t rank_count() const { return ranks_.empty() ? size() : ranks_.size(); }
    void eliminate_up_to(size_t end);
    void prefetch() const;
    void eliminate(u32 rank);
    bool eliminate_piece(u32 start);
    void deliver(u32 rank, Item item);
    void wait_for(u32 rank, Item item);
    void collect(u32 rank);
    Item star(u32 rank, u32 edges, bool forget);
    Item copy(const Item& original, Cost offset, u32 shift);
    Item record(const Step& step, u64 positions, u32 size, u32 left, u32 right) {
        offset_ += step.offset;
        if (tracing_) add_trace(step, left, right);
        return {positions, step.table, tracing_ ? u32(trace_.size() - 1) : 0, size};
    }
    void add_trace(const Step& step, u32 left, u32 right);
    Item glue(const Item& left, const Item& right, bool forget);
    // These use up `items_`.
    Item glue_all(bool forget);
    Item glue_in_order(bool forget);

    // In leaves.cpp.
    LinedUp line_up(const Graph& graph) const;
    void list_edges(LinedUp& lined_up) const;
    bool has_labels() const { return !lined_up_->vertex_labels.empty() || !lined_up_->edge_labels.empty(); }
    void add_leaves(u32 rank);
    Star* labelled_star(u32 rank, u32 shape);  // Null if there are too many kinds.
    Item make_star(u32 rank, bool forget, Star* star);
    Item vertex_leaf(u32 rank);
    Item edge_leaf(u32 rank, u32 place);
    Item listed_edge_leaf(u32 rank, u32 id);
    Item leaf(const Labels& labels, Span<u64> weight, u64 positions, u32 rank, u32 tag);

    // The order of gluing, in schedule.cpp.
    void put_small_first();
    void merge_equal_boundaries();
    void choose_gluings();
    void regroup(u32 rank);

    // In twin.cpp.
    Run(const Run& original, Memo& memo);
    void share_with_twin();
    bool meet_leaves();
    Item adopt(const Item& item);

    Workspace tables_;
    const Elimination& elimination_;
    Regrouping regrouping_;
    bool tracing_;
    const Attributes given_;
    const std::shared_ptr<const LinedUp> lined_up_;
    std::optional<Step> plain_leaves_[3];  // By size: the leaf without labels or a weight of its own.
    bool copies_stars_ = false;
    Vec<Star> stars_;  // By edges and `forget`; with labels, by the number of its key.
    Interner star_keys_;
    Vec<u64> star_key_;

    Vec<u32> ranks_;  // Those to eliminate, ascending; if none are listed, all.
    u32 next_ = 0, next_piece_ = 0;
    std::unique_ptr<Run> twin_;
    double wide_work_ = 0, wide_work_done_ = 0;
    Vec<u32> piece_record_;  // By piece: the place of its kind in `repeated_`, if another piece is like it.
    std::vector<Piece> repeated_;
    Piece* recording_ = nullptr;

    Vec<u32> first_waiting_;  // By rank.
    Vec<Item> waiting_;
    u32 free_waiting_ = kNone;
    Vec<Item> items_, components_;

    Vec<Trace> trace_;
    Vec<u32> traced_rows_;
    Cost offset_ = 0;
    TablePtr result_;
};

}  // namespace courcelle
