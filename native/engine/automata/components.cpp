// "Some component of the edges that satisfy a predicate meets a condition on counts of its vertices."
//
// The counts are *codes* in a monoid that planning/components.py has made as small as it can be. The state has
// three lanes. By position: the first position of its block, the code of the vertex itself plus one, and at a first
// position the code of the block's forgotten vertices.
#include <cassert>

#include "engine/automata/description.hpp"

namespace courcelle {
namespace {

class Components final : public Automaton {
public:
    explicit Components(Description& in) : edges_(in), lane_words_(in.stride() / 8) {
        for (u64 count = in.next(); count--;) counted_.emplace_back(in);
        own_codes_ = in.list(), fires_ = in.list(), products_ = in.list(), below_ = in.list();
        codes_ = u32(fires_.size());
        assert(codes_ < 255 && products_.size() == codes_ * codes_ && below_.size() == products_.size());
        words_ += 3 * lane_words_;
        plainest_.resize(products_.size());
        for (u32 a = 0; a < codes_; ++a) {
            u32 firing = 0;
            for (u32 b = 0; b < codes_; ++b) {
                firing += fires_[product(a, b)];
                for (u32& least = plainest_[a * codes_ + b]; product(least, b) != product(a, b);) ++least;
            }
            if (firing == codes_) found_ = a;
            if (!firing) safe_ = a;
            grows_ &= below(0, a);
        }
    }

    void blur(Word* state, bool wanted, Sketch& sketch) const override {
        Blocks blocks = read(state);
        std::fill_n(state + 1 + 2 * lane_words_, lane_words_, 0);
        if (!grows_) return;
        u64 pairs = 0;
        for (u32 p = 1; p < blocks.size; ++p)
            for (u32 q = 0; q < p; ++q) pairs |= u64{blocks.first[p] == blocks.first[q]} << (p * (p - 1) / 2 + q) % 64;
        sketch.blocks = std::rotl(sketch.blocks, 7) | (wanted ? pairs : ~pairs);
        std::fill_n(state + 1, lane_words_, 0);
    }
    // The one fires less if each of its blocks lies within one of the other's that counts for as much.
    bool dominates(const Word* a, const Word* b, bool wanted) const override {
        const Blocks less = read(wanted ? b : a), more = read(wanted ? a : b);
        Lane own{}, forgotten{};
        for (u32 p = 0; p < less.size; ++p) {
            const u32 block = more.first[p];
            if (block != more.first[less.first[p]]) return false;
            if (less.own[p]) own[block] = product(own[block], less.own[p] - 1);
            forgotten[block] = product(forgotten[block], less.forgotten[p]);
        }
        for (u32 p = 0; p < less.size; ++p)
            if (!below(product(forgotten[p], own[p]), product(more.forgotten[p], own[p]))) return false;
        return true;
    }

private:
    using Lane = std::array<u8, kMaxBag>;
    struct Blocks {
        u32 size = 0;  // One past the last position in use. An unused one is a block of its own.
        Lane first{}, own{}, forgotten{};

        void unite(u32 p, u32 q) {
            const auto [low, high] = std::minmax({first[p], first[q]});
            std::replace(first.begin(), first.begin() + size, high, low);
        }
    };

    u8 product(u32 a, u32 b) const { return u8(products_[a * codes_ + b]); }
    bool below(u32 a, u32 b) const { return below_[a * codes_ + b]; }  // Whatever makes a fire makes b fire.

    Blocks read(const Word* state) const {
        Blocks blocks;
        const u32 stride = 8 * lane_words_;
        const u8* bytes = lane(state + 1);
        for (u32 p = 0; p < stride; ++p) {
            blocks.own[p] = bytes[stride + p], blocks.forgotten[p] = bytes[2 * stride + p];
            blocks.first[p] = blocks.own[p] ? bytes[p] : u8(p);
            if (blocks.own[p]) blocks.size = p + 1;
        }
        return blocks;
    }
    // Gathers each block's forgotten code at its first position, and writes equivalent states alike.
    Status write(Blocks blocks, Word* out) const {
        const u32 stride = 8 * lane_words_;
        Lane own{}, forgotten{};
        for (u32 p = 0; p < blocks.size; ++p) {
            if (!blocks.own[p]) continue;
            const u32 block = blocks.first[p];
            own[block] = product(own[block], blocks.own[p] - 1);
            forgotten[block] = product(forgotten[block], blocks.forgotten[p]);
        }
        u32 first_safe = kNone;  // Blocks that can never fire may as well be one.
        for (u32 p = 0; p < blocks.size; ++p) {
            if (!blocks.own[p] || blocks.first[p] != p) continue;
            const u32 total = product(forgotten[p], own[p]);
            if (total == found_) return kTrue;
            if (total != safe_) forgotten[p] = u8(plainest_[forgotten[p] * codes_ + own[p]]);
            else if (first_safe == kNone) first_safe = p, forgotten[p] = u8(safe_);
            else blocks.unite(first_safe, p), forgotten[p] = 0;
        }
        std::fill_n(out, words_, 0);
        u8* bytes = lane(out + 1);
        for (u32 p = 0; p < blocks.size; ++p)
            if (blocks.own[p])
                bytes[p] = blocks.first[p], bytes[stride + p] = blocks.own[p], bytes[2 * stride + p] = forgotten[p];
        return kOpen;
    }

    Status open_leaf(const Leaf& leaf, Word* out) override {
        Blocks blocks{leaf.size};
        for (u32 p = 0; p < leaf.size; ++p) {
            u32 counts = 0;
            for (u32 i = 0; i < counted_.size(); ++i) counts |= u32(counted_[i].positions(leaf) >> p & 1) << i;
            blocks.own[p] = u8(1 + own_codes_[counts]);
        }
        blocks.first[1] = !edges_.on_edge(leaf);
        return write(blocks, out);
    }
    void open_permute(const Word* state, const Relabelling& map, Word* out) override {
        write(moved(read(state), map, 0), out);
    }
    // Takes each position from `start` on to its image. The blocks' forgotten codes must lie at those.
    static Blocks moved(const Blocks& blocks, const Relabelling& map, u32 start) {
        Blocks image;
        Lane first;
        first.fill(kMaxBag);
        for (u32 p = start; p < blocks.size; ++p)
            if (blocks.own[p]) first[blocks.first[p]] = std::min(first[blocks.first[p]], map.to[p - start]);
        for (u32 p = start; p < blocks.size; ++p) {
            if (!blocks.own[p]) continue;
            const u32 to = map.to[p - start];
            image.first[to] = first[blocks.first[p]];
            image.own[to] = blocks.own[p], image.forgotten[to] = blocks.forgotten[p];
            image.size = std::max(image.size, to + 1);
        }
        return image;
    }
    Status open_glue(const Word* a, const Word* b, Word* out) override {
        Blocks both = read(a);
        const Blocks other = read(b);
        both.size = std::max(both.size, other.size);
        for (u32 p = 0; p < other.size; ++p) {
            assert(!both.own[p] || !other.own[p] || both.own[p] == other.own[p]);
            both.own[p] |= other.own[p];
            both.forgotten[p] = product(both.forgotten[p], other.forgotten[p]);
            if (both.first[p] != both.first[other.first[p]]) both.unite(p, other.first[p]);
        }
        return write(both, out);
    }
    Status open_forget(Word* state) override {
        static const Relabelling kSame = Relabelling::onto(~u64{0});
        Blocks blocks = read(state);
        assert(blocks.own[0]);
        const u8 code = product(blocks.forgotten[0], blocks.own[0] - 1);
        u32 heir = 1;
        while (heir < blocks.size && blocks.first[heir]) ++heir;
        if (heir < blocks.size) blocks.forgotten[heir] = code;
        else if (fires_[code]) return kTrue;
        return write(moved(blocks, kSame, 1), state);
    }
    bool open_accepts(const Word*) const override { return false; }

    Predicate edges_;
    std::vector<Predicate> counted_;
    u32 lane_words_, codes_ = 0;
    Vec<u32> own_codes_;  // By the set of predicates that a vertex satisfies.
    Vec<u32> fires_;      // By code: the condition holds if nothing follows. Code 0 counts nothing.
    Vec<u32> products_, below_;
    Vec<u32> plainest_;                 // For two codes, the least that has the same product with the second.
    u32 found_ = kNone, safe_ = kNone;  // The codes that fire whatever follows, and that never do.
    bool grows_ = true;                 // Further vertices never stop a component from firing.
};

}  // namespace

std::unique_ptr<Automaton> read_components(Description& in) { return std::make_unique<Components>(in); }

}  // namespace courcelle
