#include "engine/automata/partition.hpp"

namespace courcelle {

Partition::Partition(Description& in)
    : together_(in.next()),
      acyclic_(in.next()),
      marks_ends_(in.next()),
      edges_(in),
      marked_(in),
      source_(in),
      target_(in),
      is_path_(!source_.is_never()),
      lane_at_(1 + together_) {
    words_ = lane_at_ + in.stride() / 8;
}

// One past the last position that is marked or not first in its block.
u32 Partition::extent(const Word* state) const {
    const u32 marked = std::bit_width(marks(state));
    for (u32 i = words_ - lane_at_; i--;)
        if (const Word word = state[lane_at_ + i]) return std::max<u32>(marked, 8 * i + (std::bit_width(word) + 7) / 8);
    return marked;
}

// Puts each block at its first position, and returns the positions in marked blocks.
u64 Partition::read_blocks(const Word* state, u32 size, Blocks& blocks) const {
    u64 marked = 0;
    for (u32 p = 0; p < size; ++p) {
        const u32 first = p - links(state)[p];
        blocks[p] = 0;
        blocks[first] |= bit(p);
        marked |= (marks(state) >> first & 1) << p;
    }
    return marked;
}

u64 Partition::ends(const Word* state) const {
    Blocks blocks;
    return marks_ends_ ? read_blocks(state, extent(state), blocks) : 0;
}

Status Partition::judge(Word* state) const {
    if (state[0] & kClosed) {
        if (state[1] || is_path_) return kFalse;
        if (!acyclic_) std::fill(state + lane_at_, state + words_, 0);  // Only a further mark matters now.
    }
    return state[0] == (kSource | kTarget) && std::has_single_bit(state[1]) ? kTrue : kOpen;
}

Status Partition::open_leaf(const Leaf& leaf, Word* out) {
    const bool joined = edges_.on_edge(leaf);
    if (joined && leaf.loop && acyclic_) return kFalse;
    links(out)[1] = joined && !leaf.loop;
    if (!together_) return kOpen;
    const u64 source = source_.positions(leaf), target = target_.positions(leaf);
    const u64 marked = marked_.positions(leaf) | source | target;
    out[0] = (source ? kSource : 0) | (target ? kTarget : 0);
    out[1] = joined ? marked || marks_ends_ : marked;
    return judge(out);
}

void Partition::open_permute(const Word* state, const Relabelling& map, Word* out) {
    std::array<u8, kMaxBag> first;  // By old first position, the new one.
    for (u32 p = 0; p < map.size; ++p) {
        const u32 old = p - links(state)[p];
        first[old] = old == p ? map.to[p] : std::min(first[old], map.to[p]);
    }
    for (u32 p = 0; p < map.size; ++p) links(out)[map.to[p]] = map.to[p] - first[p - links(state)[p]];
    for (u64 rest = marks(state); rest; rest &= rest - 1) out[1] |= bit(first[std::countr_zero(rest)]);
}

Status Partition::open_glue(const Word* a, const Word* b, Word* out) {
    if (a[0] & b[0] & kClosed) return kFalse;
    out[0] = a[0] | b[0];
    const u32 lane_words = words_ - lane_at_;
    for (u32 i = 0; i < lane_words; ++i) out[lane_at_ + i] = a[lane_at_ + i];
    u8* link = links(out);
    const auto root = [&](u32 p) {
        while (link[p]) p -= link[p];
        return p;
    };
    // Calls `visit` with each position that is not first in its block, and its link.
    const auto for_links = [&](const Word* state, auto visit) {
        for (u32 i = 0; i < lane_words; ++i)
            for (Word rest = state[lane_at_ + i]; rest;) {
                const u32 shift = std::countr_zero(rest) & ~7;
                visit(8 * i + shift / 8, u8(rest >> shift));
                rest &= ~(Word{255} << shift);
            }
    };
    bool cycle = false;
    for_links(b, [&](u32 p, u32 distance) {
        const u32 one = root(p), other = root(p - distance);
        cycle |= one == other;
        link[std::max(one, other)] = u8(std::max(one, other) - std::min(one, other));
    });
    if (cycle && acyclic_) return kFalse;
    for_links(out, [&](u32 p, u32 distance) { link[p] = u8(distance + link[p - distance]); });
    if (!together_) return kOpen;
    Word marked = 0;
    for (u64 rest = a[1] | b[1]; rest; rest &= rest - 1) {
        const u32 p = std::countr_zero(rest);
        marked |= bit(p - link[p]);
    }
    out[1] = marked;
    return judge(out);
}

Status Partition::open_forget(Word* state) {
    u8* link = links(state);
    u32 heir = 0;
    for (u32 p = 1, end = extent(state); p < end; ++p) {
        if (link[p] != p) continue;
        if (!heir) heir = p;
        link[p] = u8(p - heir);
    }
    shift_lane(state + lane_at_, words_ - lane_at_);
    if (!together_) return kOpen;
    if (state[1] & 1) {
        if (heir) state[1] |= bit(heir);
        else state[0] |= kClosed;
    }
    state[1] >>= 1;
    return judge(state);
}

// Coarser blocks help to connect; finer blocks help to stay acyclic.
void Partition::blur(Word* state, bool wanted, Sketch& sketch) const {
    if (together_ && acyclic_) return;
    Blocks blocks;
    const u32 size = extent(state);
    const u64 marked = read_blocks(state, size, blocks);
    u64 pairs = 0;
    for (u32 p = 1; p < size; ++p) pairs |= std::rotl(blocks[p - links(state)[p]] & low_bits(p), int(p * (p - 1) / 2));
    sketch.blocks = std::rotl(sketch.blocks, 7) | (wanted == together_ ? pairs : ~pairs);
    std::fill(state + lane_at_, state + words_, 0);
    if (together_) state[1] = marked;
}

bool Partition::refines(const Word* fine, const Word* coarse) const {
    const u8 *link = links(fine), *wide = links(coarse);
    for (u32 p = 1, end = extent(fine); p < end; ++p)
        if (wide[p] != link[p] + wide[p - link[p]]) return false;
    return true;
}

bool Partition::dominates(const Word* a, const Word* b, bool wanted) const {
    return wanted == together_ ? refines(b, a) : refines(a, b);
}

std::optional<u32> Partition::rank_class(Word* state, u32 size) const {
    if (status(state) || state[0] & kClosed) return {};
    Blocks blocks;
    const u64 marked = read_blocks(state, size, blocks);
    u32 joined = 0;
    for (u32 p = 0; p < size; ++p) {
        if (!links(state)[p]) continue;
        if (together_ && !(marked >> p & 1)) return {};
        ++joined;
    }
    if (together_ && !marked) return {};
    std::fill(state + lane_at_, state + words_, 0);
    if (acyclic_) state[lane_at_] = joined;  // With the number of blocks fixed, connected decides acyclic.
    if (!together_) return size;
    state[1] = marked;
    return std::popcount(marked) - 1;
}

// To connect, the vector marks the cuts that split no block. For a forest it marks the sets with one
// position from each block, which are the coordinates of its exterior product in the graphic matroid.
void Partition::vector(const Word* state, u32 size, u64* out) const {
    Blocks blocks;
    const u64 marked = read_blocks(state, size, blocks);
    Vec<u32> ones{0};
    for (u32 p = 0; p < size; ++p) {
        if (!blocks[p] || (together_ && (!(marked >> p & 1) || p == u32(std::countr_zero(marked))))) continue;
        const size_t count = ones.size();
        u32 side = 0;
        for (u64 rest = blocks[p]; rest; rest &= rest - 1) {
            const u32 q = std::countr_zero(rest);
            if (together_) side |= u32(bit(std::popcount(marked & low_bits(q)) - 1));
            else if (q != p)
                for (size_t i = 0; i < count; ++i) ones.push_back(ones[i] | u32(bit(q)));
        }
        for (size_t i = 0; i < count; ++i) {
            if (together_) ones.push_back(ones[i] | side);
            else ones[i] |= u32(bit(p));
        }
    }
    for (u32 index : ones) out[index / 64] |= bit(index % 64);
}

}  // namespace courcelle
