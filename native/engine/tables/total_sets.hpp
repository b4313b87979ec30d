// Sets of the totals that a count can reach, each named by 32 bits. The empty set is 0.
//
// With up to 32 totals the name is a mask. With more, it is the number of an interned list of runs, so that
// the cost depends on the gaps in a set and not on its size.
#pragma once

#include <bit>
#include <optional>

#include "support/interner.hpp"

namespace courcelle {

class TotalSets {
public:
    // What becomes of a sum that passes the last total.
    enum Overflow { kWraps, kSticks, kVanishes };
    TotalSets(u32 totals, Overflow overflow);

    u32 totals() const { return totals_; }
    // The total that a count stands for, or one past the last if it vanishes.
    u32 clamp(u32 count) const {
        return overflow_ == kWraps ? count % totals_ : std::min(count, totals_ - (overflow_ == kSticks));
    }
    u32 single(u32 count);
    // All of x + y + extra, for x in `a` and y in `b`.
    u32 sum(u32 a, u32 b, u32 extra) {
        return sums_.empty() ? compute_sum(a, b, extra) : sums_[(a << totals_ | b) << 1 | extra];
    }
    u32 unite(u32 a, u32 b) { return are_masks() || !a || !b || a == b ? a | b : unite_runs(a, b); }
    // A set between `a` less `b`, and `a`.
    u32 without(u32 a, u32 b) { return are_masks() ? a & ~b : unite(a, b) == b ? 0 : a; }
    // An x and a y with which `sum` reaches `total`.
    std::optional<std::pair<u32, u32>> split(u32 a, u32 b, u32 extra, u32 total) const;

    // Calls `visit` with the first and the last total of each run, ascending.
    template <class Visit>
    void for_runs(u32 set, Visit visit) const {
        if (!are_masks())
            for (u64 run : runs_[set]) visit(u32(run >> 32), u32(run));
        for (u64 rest = are_masks() ? set : 0; rest;) {
            const u64 past = rest + (rest & -rest);
            visit(u32(std::countr_zero(rest)), u32(std::countr_zero(past) - 1));
            rest &= past;
        }
    }
    size_t bytes() const { return runs_.bytes() + sums_.size() + sizeof(Recent) * recent_.size(); }

private:
    struct Recent {
        u32 a = 0, b = 0, operation = 0, result = 0;
    };

    bool are_masks() const { return totals_ <= 32; }
    u32 fold(u64 mask) const;
    u32 compute_sum(u32 a, u32 b, u32 extra);
    u32 unite_runs(u32 a, u32 b);
    void add_run(u64 first, u64 last);
    u32 intern_runs();
    template <class Compute>
    u32 recall(u32 a, u32 b, u32 operation, Compute compute);

    const u32 totals_;
    const Overflow overflow_;
    Vec<u8> sums_;    // All sums, if the totals are very few.
    Interner runs_;   // A run is its first total above its last. They ascend, with gaps between them.
    Vec<u64> draft_;  // Runs in any order.
    Vec<Recent> recent_;
    Ticker ticker_;
};

}  // namespace courcelle
