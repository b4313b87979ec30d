#include "engine/automata/row_index.hpp"

#include <cassert>

#include "support/interner.hpp"

namespace courcelle {

void RowIndex::make_room(size_t more) {
    if (2 * (size_ + more) < slots_.size()) return;
    if (size_ + more >= kNone / 16) throw LimitReached("memory", "a table passed 250 million rows in one piece");
    const size_t count = std::bit_ceil(2 * (size_ + more) + 16);
    if (!size_) return slots_.assign(count, {});
    Vec<Slot> old(count);
    old.swap(slots_);
    for (const Slot& slot : old) {
        if (slot.id == kNone) continue;
        size_t at = slot.hash & (count - 1);
        while (slots_[at].id != kNone) at = (at + 1) & (count - 1);
        slots_[at] = slot;
    }
}

template <bool kOneWord>
inline u32 RowIndex::insert(const Word* row, u32 hash) {
    assert(2 * size_t{size_} < slots_.size() && size_ == rows.size());
    const auto is_at = [&](u32 id) {
        if (kOneWord) return rows.data[id] == *row;
        Word difference = 0;
        for (u32 i = 0; i < rows.words; ++i) difference |= rows[id][i] ^ row[i];
        return !difference;
    };
    const size_t mask = slots_.size() - 1;
    size_t at = hash & mask;
    for (; slots_[at].id != kNone; at = (at + 1) & mask)
        if (slots_[at].hash == hash && is_at(slots_[at].id)) return slots_[at].id;
    kOneWord ? rows.data.push_back(*row) : rows.push(row);
    slots_[at] = {hash, size_};
    return size_++;
}

// In a large index the slot and the row of a search are both far from the cache, so both are asked for early.
template <bool kOneWord>
void RowIndex::insert(Glued& glued) {
    constexpr size_t kAhead = 12, kCachedRows = 1 << 12, kStretch = 256;
    const std::span<Pair> pairs(glued.pairs);
    const size_t prefetching = size_ > kCachedRows && pairs.size() > 2 * kAhead ? pairs.size() - 2 * kAhead : 0;
    for (size_t i = 0; i < pairs.size(); ++i) {
        if (i % kStretch == 0) make_room(std::min(kStretch, pairs.size() - i));
        if (i < prefetching) {
            const size_t mask = slots_.size() - 1;
            __builtin_prefetch(&slots_[pairs[i + 2 * kAhead].result & mask]);
            const u32 id = slots_[pairs[i + kAhead].result & mask].id;
            __builtin_prefetch(rows[id == kNone ? 0 : id]);
        }
        pairs[i].result = insert<kOneWord>(glued.rows[i], pairs[i].result);
    }
}

u32 RowIndex::number(Span<Word> row) {
    make_room(1);
    return insert<false>(row.data(), u32(hash_words(row)));
}

void RowIndex::number(Glued& glued) { rows.words == 1 ? insert<true>(glued) : insert<false>(glued); }

}  // namespace courcelle
