// The operations on tables for one run: through the memo where it holds them, else computed.
#pragma once

#include "engine/tables/dense.hpp"

namespace courcelle {

// Tables go by number. A transient one has one owner: an operation uses up its operands.
class Workspace {
public:
    Workspace(Memo& memo, bool tabulate, bool keep_sources)
        : memo_(memo), tabulate_(tabulate), keep_sources_(keep_sources) {}

    Step leaf(const Labels& labels, Span<u64> weight);
    Step glue(u32 left, u32 right, const Gluing& gluing) {
        if (!((left | right) & kTransient) && tabulate_)
            if (const Step* known = memo_.find_step(left, right, gluing)) return ++hits_, *known;
        return compute(left, right, gluing);
    }
    // From a table with no boundary to one with a single row, the sum of the accepting ones; or with none.
    Step close(u32 table);

    u32 share(u32 id) { return id & kTransient ? hold(table(id)) : id; }
    void release(u32 id);
    const TablePtr& table(u32 id) const { return id & kTransient ? transient_[id ^ kTransient] : memo_.table(id); }
    // A dense step has no stored list, and puts its one source in `spare`.
    Span<Source> sources(u32 first, u32 row, Source& spare) const {
        if (first >= kDenseStep) return {&(spare = dense_sources_[first - kDenseStep].best(row)), 1};
        return first & kTransient ? sources_[(first ^ kTransient) + row] : memo_.sources[first + row];
    }

    const Traits& traits() const { return memo_.semiring->traits; }
    u32 variables(bool on_edges) const;
    u64 computed() const { return computed_; }
    u64 pairs() const { return pairs_; }
    bool met_empty_table() const { return met_empty_table_; }
    // Lets the run stop as soon as it is plain that tables over this many vertices will not fit.
    void expect_boundary(u32 size) { widest_ = size; }

private:
    // In place of the first list of sources, a dense step has this plus its number.
    static constexpr u32 kDenseStep = kTransient | kTransient >> 1;

    Step compute(u32 left, u32 right, const Gluing& gluing);
    Product glue_lists(const Table& left, const Table& right, const Gluing& gluing, bool memoisable, ShapePtr& shape);
    Step store_dense(DenseProduct& product);
    Product replay(const Program::Plan& plan, const Values& left, const Values& right) const;
    Step store(ShapePtr shape, Product& product, bool memoisable);
    u32 store_sources(Lists<Source>& lists, const Product& product, u32 rows) const;
    u32 hold(TablePtr table);
    void project_memory(const Table& table, u32 boundary);

    Memo& memo_;
    bool tabulate_, keep_sources_, met_empty_table_ = false;
    std::vector<TablePtr> transient_;
    Vec<u32> free_slots_;
    Vec<u64> leaf_key_;
    Lists<Source> sources_;
    std::vector<DenseSources> dense_sources_;
    u64 hits_ = 0, admitted_ = 0, computed_ = 0, pairs_ = 0;
    u32 widest_ = 0;
    std::array<u32, kMaxBag + 1> most_rows_{};  // By size of boundary.
};

}  // namespace courcelle
