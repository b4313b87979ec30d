// Small tables for optimising and deciding, at one word a row: its number, and a value of 32 bits.
//
// When optimising the value is a cost. When deciding it is free for another use: if the formula requires something
// of a count, such as |X| mod 5 = 3, the count leaves the rows and the value tells which totals each can have.
// For an upper or a lower bound that is the best total, and otherwise the set of them.
#pragma once

#include "engine/tables/semiring.hpp"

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

}  // namespace courcelle
