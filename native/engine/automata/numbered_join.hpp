// Gluing rows by their numbers. The automaton sees each pair once; after that the result is a cell of an array.
#pragma once

#include "engine/automata/join.hpp"
#include "engine/automata/row_numbers.hpp"

namespace courcelle {

class NumberedJoin {
public:
    // If `count_at` is not kNone, that word of a row holds a count, which is kept out of the numbered rows.
    explicit NumberedJoin(const Block& block, u32 count_at = kNone);
    ~NumberedJoin();

    RowNumbers& rows(u32 boundary) const { return numbers_[boundary] ? *numbers_[boundary] : add_numbers(boundary); }

    // The operands have row numbers in their low halves, and are laid on their positions in order, which together
    // are 0, 1, ... Each pair has places in the operands. Its `result` is twice the number of a row, plus the
    // count that the step adds, which is 0 or 1. Valid until the next call.
    Span<Pair> pairs(Span<u64> left, u64 left_positions, Span<u64> right, u64 right_positions, bool forget);

    size_t bytes() const;

private:
    class Cells;
    struct Link {
        u32 column, next, group, placed;
    };

    RowNumbers& add_numbers(u32 boundary) const;
    Cells& cells(u64 left_positions, u64 right_positions, bool forget);

    const Block& block_;
    const u32 count_at_;
    mutable std::array<std::unique_ptr<RowNumbers>, kMaxBag + 1> numbers_;
    HashIndex index_;
    std::vector<std::unique_ptr<Cells>> cells_;  // For each gluing. They are only a cache, and may all be dropped.
    size_t cell_bytes_ = 0;
    Vec<Link> links_;
    Vec<Pair> pairs_;
};

}  // namespace courcelle
