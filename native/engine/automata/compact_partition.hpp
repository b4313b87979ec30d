// A partition's state on at most 15 positions, in one word, for joins whose rows hold nothing else.
//
// Each position has four bits: its link, or 15 if it is the first of a marked block. The top four bits have the
// flags. So the blocks {0, 2, 3} and {1, 4}, of which the second is marked, are 0x332f0.
#pragma once

#include <cassert>

#include "engine/automata/partition.hpp"

namespace courcelle {

class CompactPartition {
public:
    static constexpr u32 kPositions = 15;
    // The settled states. An open one has bit 63 clear.
    static constexpr Word kSettled = Word{1} << 63, kHolds = kSettled | kTrue, kFails = kSettled | kFalse;

    // A state taken apart for gluing. A set of positions has the lowest of each one's four bits.
    struct Operand {
        Word links, linked, marks, flags;  // `linked` are the positions whose link is not 0.
    };

    explicit CompactPartition(const Partition& partition)
        : together_(partition.together_),
          acyclic_(partition.acyclic_),
          is_path_(partition.is_path_),
          lane_at_(partition.lane_at_),
          has_second_word_(partition.words() > lane_at_ + 1) {}

    Operand read(const Word* state) const {
        if (status(state)) return {0, 0, 0, kSettled | status(state)};
        Word links = narrowed(state[lane_at_]), marks = 0;
        if (has_second_word_) links |= narrowed(state[lane_at_ + 1]) << 32;
        for (Word rest = together_ ? state[1] : 0; rest; rest &= rest - 1) marks |= bit(4 * std::countr_zero(rest));
        assert(!((links | marks) >> 4 * kPositions));
        return {links, zeros(links) ^ kOnes, marks, state[0] << kFlagShift};
    }

    void write(Word compact, Word* zeroed) const {
        if (compact & kSettled) return void(zeroed[0] = compact & 3);
        const Word marks = zeros(~compact), links = compact & ~(15 * marks) & low_bits(4 * kPositions);
        zeroed[0] = compact >> 4 * kPositions << (4 * kPositions - kFlagShift);
        for (Word rest = marks; rest; rest &= rest - 1) zeroed[1] |= bit(std::countr_zero(rest) / 4);
        zeroed[lane_at_] = widened(u32(links));
        if (has_second_word_) zeroed[lane_at_ + 1] = widened(u32(links >> 32));
    }

    // What Partition's glue gives, and then its forget, so many times.
    [[gnu::always_inline]] Word glue(const Operand& a, const Operand& b, u32 forgotten) const {
        Word flags = a.flags | b.flags;
        if (flags & kSettled) return flags & kFalse ? kFails : kHolds;
        if (a.flags & b.flags & kClosed) return kFails;

        Word firsts = kPlaces - a.links;  // By position, the first of its block.
        bool cycle = false;
        for (Word rest = b.linked; rest; rest &= rest - 1) {
            const u32 at = std::countr_zero(rest);
            const Word one = firsts >> at & 15, other = firsts >> (at - 4 * (b.links >> at & 15)) & 15;
            const Word low = std::min(one, other), high = std::max(one, other);
            firsts -= zeros(firsts ^ high * kOnes) * (high - low);
            cycle |= one == other;
        }
        if (cycle && acyclic_) return kFails;

        Word links = kPlaces - firsts;
        const Word marked = a.marks | b.marks, leaders = zeros(links);
        Word marks = marked & leaders;
        if (leaders & ~marked & low_bits(std::bit_width(marked)))  // Otherwise no block can gain a mark.
            for (Word rest = marked & ~leaders; rest; rest &= rest - 1)
                marks |= bit(4 * (firsts >> std::countr_zero(rest) & 15));
        if (flags == (kSource | kTarget) && !(marks & (marks - 1))) return kHolds;

        for (; forgotten; --forgotten) {
            if (flags & kClosed && marks) return kFails;
            const Word others = zeros(kPlaces - links) ^ 1, heir = others & -others;
            links = (links - others * (std::countr_zero(others | kSettled) / 4)) >> 4;
            flags |= (marks & !others) * kClosed;
            marks = (marks | (marks & 1) * heir) >> 4;
        }
        if (flags & kClosed) {
            if (marks || is_path_) return kFails;
            if (!acyclic_) links = 0;
        }
        return links | 15 * marks | flags;
    }

private:
    static constexpr Word kOnes = 0x1111111111111111, kPlaces = 0xfedcba9876543210;
    static constexpr u32 kFlagShift = 4 * kPositions - std::countr_zero(Partition::kClosed);
    static constexpr Word kClosed = Partition::kClosed << kFlagShift, kSource = Partition::kSource << kFlagShift,
                          kTarget = Partition::kTarget << kFlagShift;
    static_assert((kClosed | kSource | kTarget) == Word{7} << 4 * kPositions);

    // The positions whose four bits are 0.
    static Word zeros(Word word) { return word |= word >> 1, ~(word | word >> 2) & kOnes; }
    // Between eight bytes below 16, and eight times four bits.
    static Word narrowed(Word word) {
        word = (word | word >> 4) & 0x00ff00ff00ff00ff;
        word = (word | word >> 8) & 0x0000ffff0000ffff;
        return u32(word | word >> 16);
    }
    static Word widened(Word word) {
        word = (word | word << 16) & 0x0000ffff0000ffff;
        word = (word | word << 8) & 0x00ff00ff00ff00ff;
        return (word | word << 4) & 0x0f0f0f0f0f0f0f0f;
    }

    bool together_, acyclic_, is_path_;
    u32 lane_at_;
    bool has_second_word_;
};

}  // namespace courcelle
