#include "pathwidth/characteristic.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace courcelle {
namespace {

u32 present(Column column) { return column & 0xffff; }
u32 ended(Column column) { return column >> 16 & 0xffff; }
u32 started(Column column) { return present(column) | ended(column); }
u32 inner(Column column) { return u32(column >> 32); }
Column make_column(u32 present, u32 ended, u32 inner) { return present | u64{ended} << 16 | u64{inner} << 32; }

constexpr auto kByteCounts = [] {
    std::array<u8, 256> counts{};
    for (u32 byte = 0; byte < 256; ++byte) counts[byte] = u8(std::popcount(byte));
    return counts;
}();

u32 count(u32 vertices) { return kByteCounts[vertices & 0xff] + kByteCounts[vertices >> 8]; }

// Moves bit i of `vertices` to the place of the i-th bit of `places`.
u32 spread(u32 vertices, u32 places) {
    u32 result = 0;
    for (; vertices; vertices >>= 1, places &= places - 1) result |= vertices & 1 ? places & -places : 0;
    return result;
}

bool below(Column a, Column b) { return !(present(a) & ~present(b)) && inner(a) <= inner(b); }

// A boundary vertex may stand in for an inner one, as long as its two intervals leave no gap.
bool fits_in(Column a, Column b) {
    return !(ended(a) & ~started(b)) && !(ended(b) & ~started(a)) &&
           inner(a) + count(present(a) & ~present(b)) <= inner(b);
}

// How many columns of the reduced `sequence` stay when `next` follows them.
u32 kept_before(Characteristic sequence, Column next) {
    u32 kept = u32(sequence.size());
    u32 always = 0xffff, ever = 0, least = kNone, most = 0;
    for (u32 i = kept - 1; i > 0; --i) {
        always &= present(sequence[i]), ever |= present(sequence[i]);
        least = std::min(least, inner(sequence[i])), most = std::max(most, inner(sequence[i]));
        const Column floor = make_column(always, 0, least), ceiling = make_column(ever, 0, most);
        const bool rises = below(ceiling, next), falls = below(next, floor);
        if (!rises && !falls) break;
        if ((rises && below(sequence[i - 1], floor)) || (falls && below(ceiling, sequence[i - 1]))) kept = i;
    }
    return kept;
}

}  // namespace

void mirror(Characteristic sequence, Vec<Column>& result) {
    const u32 all = ended(sequence.back());
    result.assign(sequence.rbegin(), sequence.rend());
    for (Column& column : result) column = make_column(present(column), all & ~started(column), inner(column));
}

// Looks for a way to go through both, each at its own pace, with the column of `a` always fitting.
bool dominates(Characteristic a, Characteristic b, Work& work) {
    if (b.size() >= 64) return std::ranges::equal(a, b);  // Keeping a dominated one costs only time.
    const u64 all = (u64{1} << b.size()) - 1;
    u64 reached = 0, steps = 4;
    for (size_t i = 0; i < a.size(); ++i) {
        u64 open = i ? (reached | reached << 1) & all : 1;
        for (reached = 0; open; steps += 2) {
            const u64 bit = open & -open;
            open ^= bit;
            if (fits_in(a[i], b[std::countr_zero(bit)])) reached |= bit, open |= bit << 1 & all;
        }
        if (!reached) break;
    }
    work.spend(steps);
    return reached >> (b.size() - 1);
}

void Interleaver::set(Characteristic left, Characteristic right, Overlap overlap) {
    const auto place = [](Characteristic sequence, u32 places, Vec<Column>& result) {
        result.clear();
        for (Column column : sequence)
            result.push_back(
                make_column(spread(present(column), places), spread(ended(column), places), inner(column)));
    };
    place(left, overlap.left, left_);
    place(right, overlap.right, right_);
    overlap_ = overlap;
}

Column Interleaver::column(size_t i, size_t j) const {
    const Column a = left_[i], b = right_[j];
    const u32 done = (ended(a) | ~overlap_.left) & (ended(b) | ~overlap_.right) & (overlap_.left | overlap_.right);
    const u32 here = (started(a) | started(b)) & ~done, drop = overlap_.forgets;
    return make_column(here >> drop, done >> drop, inner(a) + inner(b) + (here & drop));
}

bool Interleaver::find_passable(u32 k) {
    const size_t width = right_.size();
    passable_.assign(last_cell() + 1, 0);
    passable_.back() = 1;
    for (size_t i = left_.size(); i--;)
        for (size_t j = width; j--;) {
            const size_t cell = i * width + j;
            if (!(j + 1 < width && passable_[cell + 1]) && !(i + 1 < left_.size() && passable_[cell + width])) continue;
            const Column both = column(i, j);
            passable_[cell] = count(present(both)) + inner(both) <= k + 1;
        }
    return passable_[0];
}

void Interleaver::advance(u32 start, u8 side, Column column, Vec<u32>& cell, Work& work) {
    const u32 first = u32(pool_.size()), kept = kept_before(columns_of(start), column);
    pool_.resize(first + kept + 1, column);
    std::copy_n(pool_.begin() + starts_[start].first, kept, pool_.begin() + first);
    work.spend(20 + 2 * kept);
    const Characteristic fresh(pool_.data() + first, kept + 1);
    if (std::ranges::any_of(cell, [&](u32 other) { return dominates(columns_of(other), fresh, work); }))
        return pool_.resize(first);
    std::erase_if(cell, [&](u32 other) { return dominates(fresh, columns_of(other), work); });
    cell.push_back(u32(starts_.size()));
    starts_.push_back({first, kept + 1, start, side});
}

// Both sides need never move at once: of the two ways round, one is no higher than the ends.
bool Interleaver::enumerate(u32 k, Work& work) {
    const size_t width = right_.size();
    if (cells_.size() <= last_cell()) cells_.resize(last_cell() + 1);
    cells_[last_cell()].clear();
    work.spend(20 + 4 * last_cell());
    if (!find_passable(k)) return true;
    pool_.assign(1, 0);
    starts_.assign(1, {0, 1, kNone, 0});
    cells_[0].assign(1, 0);
    for (size_t i = 0; i < left_.size(); ++i)
        for (size_t j = i == 0; j < width; ++j) {
            const size_t cell = i * width + j;
            cells_[cell].clear();
            if (!passable_[cell]) continue;
            if (work.exhausted()) return false;
            const Column both = column(i, j);
            if (i)
                for (u32 start : cells_[cell - width]) advance(start, 0, both, cells_[cell], work);
            if (j)
                for (u32 start : cells_[cell - 1]) advance(start, 1, both, cells_[cell], work);
        }
    return true;
}

void Interleaver::append_route(u32 i, Vec<u8>& routes) const {
    const size_t first = routes.size();
    for (u32 start = cells_[last_cell()][i]; start; start = starts_[start].previous)
        routes.push_back(starts_[start].side);
    std::reverse(routes.begin() + first, routes.end());
}

void Interleaver::append_cuts(Span<u8> route, Vec<u32>& cuts) {
    const size_t first = cuts.size();
    replayed_.assign(1, 0);
    cuts.push_back(0);
    size_t at[2] = {0, 0};
    for (u8 side : route) {
        ++at[side];
        const Column both = column(at[0], at[1]);
        const u32 kept = kept_before(replayed_, both);
        replayed_.resize(kept), cuts.resize(first + kept);
        replayed_.push_back(both), cuts.push_back(u32(at[0] + at[1]));
    }
}

}  // namespace courcelle
