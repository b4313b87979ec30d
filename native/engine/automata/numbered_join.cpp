#include "engine/automata/numbered_join.hpp"

namespace courcelle {
namespace {

constexpr u32 kUnknown = kNone, kNoRow = kNone - 1;
constexpr u32 kSieved = 64;        // So many columns have a bit in masks, which pass over the pairs that give no row.
constexpr u32 kMostColumns = 512;  // Rows met later are rare, and are glued afresh.
constexpr size_t kMostCellBytes = size_t{32} << 20;

// A row as one side of one gluing sees it. Its group is its colours on the shared positions.
struct Operand {
    u32 row = kNone, group = 0;
    u32 placed = 0;          // Where its words lie, moved to its positions.
    u32 at = 0, length = 0;  // On the left, its line of cells. On the right, `at` is its column in those of its group.
    u64 untried = ~u64{0}, fitting = 0;  // On the left, by column: not glued yet; glued, and gave a row.
};

// A map from row numbers. They are small, so each has the slot of its own value until there are gaps to close.
class Operands {
public:
    const Operand* home(u32 row) const { return &slots_[row & mask_]; }  // Where the row most likely is.
    Operand& slot(u32 row) {
        for (u32 at = row & mask_;; at = (at + 1) & mask_)
            if (slots_[at].row == row || slots_[at].row == kNone) return slots_[at];
    }
    Operand& add(const Operand& operand) {
        if (3 * ++size_ > mask_) {
            Vec<Operand> old(2 * slots_.size());
            old.swap(slots_);
            mask_ = 2 * mask_ + 1;
            for (const Operand& each : old)
                if (each.row != kNone) slot(each.row) = each;
        }
        return slot(operand.row) = operand;
    }

private:
    Vec<Operand> slots_ = Vec<Operand>(16);
    u32 mask_ = 15, size_ = 0;
};

}  // namespace

// What is known of one gluing.
class NumberedJoin::Cells {
public:
    Cells(NumberedJoin& owner, u64 left, u64 right, bool forget)
        : owner_(owner),
          block_(owner.block_),
          positions_{left, right},
          forget_(forget),
          results_(owner.rows(std::popcount(left | right) - forget)),
          placed_{block_.words()},
          row_(block_.words()) {
        owner.cell_bytes_ += 2048;
    }
    bool is(u64 left, u64 right, bool forget) const {
        return positions_[0] == left && positions_[1] == right && forget_ == forget;
    }

    size_t join(Span<u64> left, Span<u64> right, Vec<Link>& links, Vec<Pair>& pairs) {
        if (links.size() < right.size()) links.resize(right.size());
        // All gluings together outgrow the nearer caches. Asked for at once, their parts arrive side by side.
        for (u64 entry : right) __builtin_prefetch(operands_[1].home(u32(entry)));
        for (u64 entry : left) __builtin_prefetch(operands_[0].home(u32(entry)));
        for (u64 entry : left) __builtin_prefetch(cells_.data() + operands_[0].home(u32(entry))->at);
        Link* const link = links.data();
        for (u32 r = 0; r < right.size(); ++r) {
            const Operand& other = operand(1, u32(right[r]));
            Group& group = groups_[other.group];
            link[r] = {other.at, group.first, other.group, other.placed};
            if (other.at >= kSieved) group.first = r;
            else group.present |= bit(other.at), places_[kSieved * other.group + other.at] = r;
        }
        Pair *out = pairs.data(), *end = out + pairs.size();
        for (u32 l = 0; l < left.size(); ++l) {
            if (size_t(end - out) < right.size()) {
                const size_t count = out - pairs.data();
                pairs.resize(2 * (count + right.size()));
                out = pairs.data() + count, end = pairs.data() + pairs.size();
            }
            Operand& own = operand(0, u32(left[l]));
            const Group& group = groups_[own.group];
            const u32* const places = &places_[kSieved * own.group];
            for (u64 rest = group.present & own.untried; rest; rest &= rest - 1)
                fill(own, link[places[std::countr_zero(rest)]]);
            const u32* const line = cells_.data() + own.at;
            for (u64 rest = group.present & own.fitting; rest; rest &= rest - 1) {
                const u32 column = std::countr_zero(rest);
                assert(column < own.length && line[column] < kNoRow);
                *out++ = {l, places[column], line[column]};
            }
            for (u32 r = group.first; r != kNone; r = link[r].next) {
                u32 cell = link[r].column < own.length ? cells_[own.at + link[r].column] : kUnknown;
                if (cell == kUnknown) cell = fill(own, link[r]);
                *out = {l, r, cell};
                out += cell != kNoRow;
            }
        }
        for (u32 r = 0; r < right.size(); ++r) groups_[link[r].group].present = 0, groups_[link[r].group].first = kNone;
        return out - pairs.data();
    }

private:
    // During a join, its right rows are the first columns that are `present`, and a chain of the later ones.
    struct Group {
        u64 present = 0;
        u32 first = kNone, columns = 0;
    };

    Operand& operand(u32 side, u32 row) {
        Operand& known = operands_[side].slot(row);
        return known.row == row ? known : meet(side, row);
    }

    [[gnu::noinline]] Operand& meet(u32 side, u32 row) {
        const Relabelling map = Relabelling::onto(positions_[side]);
        block_.permute(owner_.rows(map.size)[row].data(), map, row_.data());
        Operand made{row, 0, placed_.size()};
        placed_.push(row_.data());
        for (u32 i = 0; i < block_.colour_words(); ++i) row_[i] &= block_.colour_mask(positions_[0] & positions_[1]);
        made.group = colours_.intern({row_.data(), block_.colour_words()});
        if (made.group == groups_.size()) {
            groups_.emplace_back(), places_.resize(kSieved * groups_.size());
            owner_.cell_bytes_ += 4 * kSieved;
        }
        if (side) made.at = groups_[made.group].columns++;
        owner_.cell_bytes_ += 4 * sizeof(Operand) + 12 * row_.size();
        return operands_[side].add(made);
    }

    [[gnu::noinline]] u32 fill(Operand& own, const Link& other) {
        ticker_.tick(16);
        u32 cell = kNoRow;
        const Word *a = placed_[own.placed], *b = placed_[other.placed];
        if (forget_ ? block_.glue_and_forget(a, b, row_.data()) : block_.glue(a, b, row_.data())) {
            const u64 count = owner_.count_at_ == kNone ? 0 : take_count(row_[owner_.count_at_]);
            assert(count <= 1);
            cell = 2 * results_.number(row_) + u32(count);
        }
        if (other.column < kSieved)
            own.untried ^= bit(other.column), own.fitting |= u64{cell != kNoRow} << other.column;
        if (other.column >= kMostColumns || (other.column < kSieved && cell == kNoRow)) return cell;
        if (other.column >= own.length) {
            const u32 at = u32(cells_.size()), length = std::bit_ceil(other.column + 1);
            cells_.resize(at + length, kUnknown);
            std::copy_n(cells_.begin() + own.at, own.length, cells_.begin() + at);
            own.at = at, own.length = length;
            owner_.cell_bytes_ += 4 * length;
        }
        return cells_[own.at + other.column] = cell;
    }

    NumberedJoin& owner_;
    const Block& block_;
    const u64 positions_[2];
    const bool forget_;
    RowNumbers& results_;
    Operands operands_[2];
    Vec<Group> groups_;
    Vec<u32> places_;  // By group and sieved column: where the row is in the right operand.
    Vec<u32> cells_;
    Interner colours_;
    Rows placed_;
    Vec<Word> row_;
    Ticker ticker_;
};

NumberedJoin::NumberedJoin(const Block& block, u32 count_at) : block_(block), count_at_(count_at) {}
NumberedJoin::~NumberedJoin() = default;

RowNumbers& NumberedJoin::add_numbers(u32 boundary) const {
    return *(numbers_[boundary] = std::make_unique<RowNumbers>(block_));
}

NumberedJoin::Cells& NumberedJoin::cells(u64 left, u64 right, bool forget) {
    if (cell_bytes_ > kMostCellBytes) cells_.clear(), index_.clear(), cell_bytes_ = 0;
    const u64 hash = mix(2 * left + forget, std::rotl(right, 32));
    const u32 known = index_.find(hash, [&](u32 id) { return cells_[id]->is(left, right, forget); });
    if (known != kNone) return *cells_[known];
    cells_.push_back(std::make_unique<Cells>(*this, left, right, forget));
    return *cells_[index_.insert(hash, u32(cells_.size() - 1), [](u32) { return false; })];
}

Span<Pair> NumberedJoin::pairs(Span<u64> left, u64 left_positions, Span<u64> right, u64 right_positions, bool forget) {
    assert((left_positions | right_positions) == low_bits(std::popcount(left_positions | right_positions)));
    const size_t count = cells(left_positions, right_positions, forget).join(left, right, links_, pairs_);
    return {pairs_.data(), count};
}

size_t NumberedJoin::bytes() const {
    size_t total = cell_bytes_ + sizeof(Pair) * pairs_.size();
    for (const auto& numbers : numbers_) total += numbers ? numbers->bytes() : 0;
    return total;
}

}  // namespace courcelle
