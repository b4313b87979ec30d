// Tables of the undominated characteristics of width at most k. Tables and their rows are interned, and
// gluing is memoised on both, so a graph of any size needs a number of computations bounded by its widths.
#pragma once

#include "pathwidth/characteristic.hpp"
#include "support/interner.hpp"

namespace courcelle {

// A row stands for a characteristic and for its mirror image.
class Tables {
public:
    static constexpr u32 kNothingTable = 0, kEdgeTable = 1;

    // How a row arose: the right row was mirrored or not, interleaved with the left, and the whole mirrored.
    struct Origin {
        u32 left_row, right_row;  // Places in the two tables.
        bool mirrors_right, mirrors_result;
        u32 route;
    };

    explicit Tables(u32 k);

    // The number of the step that glues two tables, or kNone if the work ran out.
    u32 glue(u32 left, u32 right, Overlap overlap, Work& work);
    u32 table_of(u32 step) const { return results_[step]; }
    bool is_empty(u32 table) const { return tables_[table].empty(); }

    Origin origin(u32 step, u32 row) const { return origins_[step][row]; }
    Span<u8> route(const Origin& origin) const { return routes_[origin.route]; }
    // For each column of the row before it was mirrored, the steps of the route taken before it.
    Span<u32> cuts(const Origin& origin) const { return cuts_[origin.route]; }

private:
    struct Outcome {
        u32 row;
        Origin origin;
    };

    u32 glue_rows(u32 left, u32 right, Overlap overlap, Work& work);
    void keep_if_undominated(const Outcome& outcome, Vec<Outcome>& kept, Work& work) const;
    u32 intern_row(Characteristic sequence, Characteristic mirrored);

    const u32 k_;
    Interner rows_, tables_;
    Lists<Column> mirrored_;  // By row.
    Interner steps_;
    Vec<u32> results_;       // By step.
    Lists<Origin> origins_;  // By step.
    Interner row_pairs_;
    Lists<Outcome> outcomes_;  // By pair of rows.
    Lists<u8> routes_;
    Lists<u32> cuts_;  // By route.

    Interleaver interleaver_;
    Vec<Outcome> pair_kept_, table_kept_;
    Vec<u64> met_in_, scratch_;  // By row: the last attempt at a step that produced it.
    u64 attempt_ = 0;
};

}  // namespace courcelle
