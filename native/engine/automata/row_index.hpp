// Telling apart the rows that a join makes.
#pragma once

#include "engine/automata/block.hpp"

namespace courcelle {

// Rows `left` and `right` glue to row `result`.
struct Pair {
    u32 left, right, result;
};

// The rows that came of some pairs, one for each. Until they are numbered, a pair's `result` is its row's hash.
struct Glued {
    Rows rows;
    Vec<Pair> pairs{};

    void push(const Word* row, const Pair& pair) { rows.push(row), pairs.push_back(pair); }
    [[gnu::always_inline]] void push(Word row, const Pair& pair) {
        if (rows.data.size() == rows.data.capacity()) rows.data.reserve(2 * rows.data.size() + 16);
        if (pairs.size() == pairs.capacity()) pairs.reserve(2 * pairs.size() + 16);
        push_reserved(rows.data, row), push_reserved(pairs, pair);
    }
    void clear() { rows.data.clear(), pairs.clear(); }
};

// Numbers distinct rows 0, 1, 2, ... Unlike an Interner it takes them in batches, which hides the misses of the cache.
class RowIndex {
public:
    explicit RowIndex(u32 words) : rows{words} {}
    u32 size() const { return size_; }
    u32 number(Span<Word> row);
    void number(Glued& glued);
    void clear() { rows.data.clear(), slots_.clear(), size_ = 0; }

    Rows rows;

private:
    struct Slot {
        u32 hash = 0, id = kNone;
    };

    void make_room(size_t more);
    template <bool kOneWord>
    u32 insert(const Word* row, u32 hash);
    template <bool kOneWord>
    void insert(Glued& glued);

    Vec<Slot> slots_;  // A power of two of them, and at most half are taken.
    u32 size_ = 0;
};

}  // namespace courcelle
