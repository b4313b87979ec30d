// Small tables for optimising and deciding, at one word a row: its number, and a value of 32 bits.
//
// When optimising the value is a cost. When deciding it is free for another use: if the formula requires something
// of a count, such as |X| mod 5 = 3, the count leaves the rows and the value tells which totals each can have.
// For an upper or a lower bound that is the best total, and otherwise the set of them.
#pragma once

#include "engine/automata/numbered_join.hpp"
#include "engine/tables/product.hpp"
#include "engine/tables/total_sets.hpp"

namespace courcelle {

struct Packed {
    Vec<u64> entries{};  // Ascending by row number; none if the table is not packed.
    u32 boundary = 0;
};

// Sources go by an entry's place in its table. If values are sets, they go by the place and one of its totals.
struct PackedSources {
    // A pair of entries that gave an entry some of its totals. With no sets, it is the source of a single total.
    struct Share {
        u32 row;  // In place of the total, what the step adds to it.
        Source source;
        u32 left_set, right_set;
    };
    Vec<u32> picks;  // For each entry of a step, the places of its two sources.
    Lists<Share> shares;

    size_t bytes() const { return 4 * picks.size() + sizeof(Share) * shares.items.size(); }
};

class Packer {
public:
    Packer(const Block& block, bool decides);

    // Each leaves a table in `made()`, or fails if lists suit it better. `glue` returns the cost that it took out of
    // all rows; for `pack` the least cost is 0.
    std::optional<Cost> glue(const Packed& left, const Packed& right, const Gluing& gluing);
    bool pack(const Rows& rows, Span<Cost> costs, u32 boundary);
    const Packed& made() const { return made_; }
    size_t pairs() const { return pairs_.size(); }

    // After `glue`, with its operands. Returns what `source` takes as `step`.
    u32 record_gluing(const Packed& left, const Packed& right, PackedSources& out);
    // After `pack`, for the list's sources. Unless values are sets, they only move to their entries' places.
    bool has_sets() const { return sets_.has_value(); }
    Vec<Source> moved(Span<Source> best) const;
    u32 record_packing(Span<Source> best, PackedSources& out) const;
    Source source(const PackedSources& sources, u32 step, u32 row) const;

    // As a list. `names` gets what each of its rows is called in sources.
    Rows unpack(const Packed& table, Vec<Cost>& costs, Vec<u32>& names) const;
    size_t bytes() const { return join_.bytes() + (sets_ ? sets_->bytes() : 0); }

private:
    Packer(const Block& block, const Requirements::Count* count);
    void gather_best(const Packed& left, const Packed& right, RowNumbers& rows);
    void gather_sets(const Packed& left, const Packed& right, RowNumbers& rows);
    // Prunes what was gathered, and moves it to `made_`.
    std::optional<Cost> finish(u32 boundary);

    const Block& block_;
    const u32 count_at_;  // The word of a row that has the count.
    // A single value competes by its `score`, value ^ flip. It stops growing at `cap_`, and dies above `most_`.
    u32 flip_ = kNone, cap_ = kNone - 1, most_ = kNone;
    std::optional<TotalSets> sets_;
    NumberedJoin join_;

    Packed made_;
    Span<Pair> pairs_;
    Vec<u32> picks_;   // By entry, where values are single: a pair of places, or the row of the list.
    Vec<u64> listed_;  // The rows of the list, as entries.
    Vec<Word> row_;
};

}  // namespace courcelle
