#include "engine/automata/numbered_join.hpp"

namespace courcelle {
namespace {

constexpr u32 kUnknown = kNone, kNoRow = kNone - 1;
constexpr u32 kMostColumns = 512;  // Rows met later are rare, and are glued afresh.
constexpr size_t kMostCellBytes = size_t{32} << 20;

// A row as one side of one gluing sees it. Its group is its colours on the shared positions.
struct Operand {
    u32 row = kNone, group = 0;
    u32 placed = 0;          // Where its words lie, moved to its positions.
    u32 at = 0, length = 0;  // On the left, its line of cells. On the right, `at` is its column in those of its group.
};

// A map from row numbers. They are small, so each has the slot of its own value until there are gaps to close.
class Operands {
public:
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
        for (u32 r = u32(right.size()); r--;) {
            const Operand& other = operand(1, u32(right[r]));
            links[r] = {other.at, groups_[other.group].first, other.group, other.placed};
            groups_[other.group].first = r;
        }
        size_t count = 0;
        const Link* const link = links.data();
        for (u32 l = 0; l < left.size(); ++l) {
            if (pairs.size() < count + right.size()) pairs.resize(2 * (count + right.size()));
            Pair* const out = pairs.data();
            Operand& own = operand(0, u32(left[l]));
            const u32* line = cells_.data() + own.at;
            u32 length = own.length;
            for (u32 r = groups_[own.group].first; r != kNone; r = link[r].next) {
                u32 cell = link[r].column < length ? line[link[r].column] : kUnknown;
                if (cell == kUnknown) [[unlikely]]
                    cell = fill(own, link[r]), line = cells_.data() + own.at, length = own.length;
                out[count] = {l, r, cell};
                count += cell != kNoRow;
            }
        }
        for (u32 r = 0; r < right.size(); ++r) groups_[link[r].group].first = kNone;
        return count;
    }

private:
    struct Group {
        u32 columns = 0;
        u32 first = kNone;  // During a join, the head of the chain of its right rows.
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
        groups_.resize(colours_.size());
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
        if (other.column >= kMostColumns) return cell;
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
