// What came of gluing two things that go by number: tables, or sets of rows.
#pragma once

#include <array>

#include "support/interner.hpp"

namespace courcelle {

template <class Result>
class StepMap {
public:
    struct Key {
        u64 operands;
        u32 gluing;
    };
    // A narrow gluing is spelled out, and a wide one is numbered.
    Key key(u32 left, u64 left_positions, u32 right, u64 right_positions, bool forget) {
        const u32 gluing = (left_positions | right_positions) >> 15
                               ? u32{1} << 31 | wide_.intern(std::array<u64, 2>{left_positions, right_positions}) << 1
                               : u32(left_positions << 16 | right_positions << 1);
        return {u64{left} << 32 | right, gluing | forget};
    }

    const Result* find(const Key& key) const {
        const Entry& entry = entries_[slot(key)];
        return entry.operands == kEmpty ? nullptr : &entry.result;
    }
    // The key must be new.
    void add(const Key& key, const Result& result) {
        if (2 * ++size_ > entries_.size()) {
            Vec<Entry> old(2 * entries_.size());
            old.swap(entries_);
            mask_ = entries_.size() - 1;
            for (const Entry& entry : old)
                if (entry.operands != kEmpty) entries_[slot({entry.operands, entry.gluing})] = entry;
        }
        entries_[slot(key)] = {key.operands, key.gluing, result};
    }
    size_t bytes() const { return entries_.size() * sizeof(Entry) + wide_.bytes(); }

private:
    static constexpr u64 kEmpty = ~u64{0};
    struct Entry {
        u64 operands = kEmpty;
        u32 gluing = 0;
        Result result{};
    };

    size_t slot(const Key& key) const {
        for (size_t at = mix(key.operands, key.gluing * u64{0x9e3779b97f4a7c15}) & mask_;; at = (at + 1) & mask_) {
            const Entry& entry = entries_[at];
            if ((entry.operands == key.operands && entry.gluing == key.gluing) || entry.operands == kEmpty) return at;
        }
    }

    Vec<Entry> entries_ = Vec<Entry>(64);
    size_t size_ = 0, mask_ = 63;
    Interner wide_;
};

}  // namespace courcelle
