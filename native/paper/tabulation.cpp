#include "paper/tabulation.hpp"

#include <cassert>

#include "support/interner.hpp"

namespace courcelle {
namespace {

// The ranks above the pieces that one piece's lists mention. No piece holds the parent of a rank outside it,
// so its lists never mention another piece.
class PieceBoundary {
public:
    explicit PieceBoundary(const Elimination& elimination)
        : elimination_(elimination),
          first_above_(elimination.piece_starts.empty() ? elimination.size() : elimination.piece_starts.back()),
          place_(elimination.size() - first_above_, kNone) {}

    void load(u32 piece) {
        for (u32 rank : ranks_) place_[rank - first_above_] = kNone;
        ranks_.clear();
        const Lists<u32>& later = elimination_.later;
        const u32 start = elimination_.piece_starts[piece], end = elimination_.piece_starts[piece + 1];
        for (u32 i = later.starts[start]; i < later.starts[end]; ++i) {
            const u32 rank = later.items[i];
            if (rank < end) continue;
            assert(rank >= first_above_);
            if (place_[rank - first_above_] == kNone) place_[rank - first_above_] = 0, ranks_.push_back(rank);
        }
        std::sort(ranks_.begin(), ranks_.end());
        for (u32 i = 0; i < ranks_.size(); ++i) place_[ranks_[i] - first_above_] = i;
    }

    Span<u32> ranks() const { return ranks_; }  // Ascending.
    u32 place(u32 rank) const { return place_[rank - first_above_]; }

private:
    const Elimination& elimination_;
    const u32 first_above_;
    Vec<u32> ranks_, place_;
};

}  // namespace

Vec<u32> first_identical_pieces(const Elimination& elimination, Span<u64> vertex_labels, Span<u64> edge_labels) {
    const Lists<u32>& later = elimination.later;
    PieceBoundary boundary(elimination);
    Interner encodings;
    Vec<u32> first_of_class, first;
    Vec<u64> code;
    Ticker ticker;
    for (u32 piece = 0; piece + 1 < elimination.piece_starts.size(); ++piece) {
        const u32 start = elimination.piece_starts[piece], end = elimination.piece_starts[piece + 1];
        const u32 size = end - start, low = later.starts[start], high = later.starts[end];
        ticker.tick(8 + size + high - low);
        boundary.load(piece);

        // Two numbers to a word. The first word says how many follow.
        code.assign(1 + (size_t{size} + high - low + 1) / 2, 0);
        code[0] = u64{size} << 32 | (high - low);
        size_t at = 2;
        const auto put = [&](u32 number) { code[at / 2] |= u64{number} << at % 2 * 32, ++at; };
        for (u32 rank = start; rank < end; ++rank) put(u32(later[rank].size()));
        for (u32 i = low; i < high; ++i) {
            const u32 rank = later.items[i];
            put(2 * (rank < end ? rank - start : size + boundary.place(rank)) + elimination.is_edge[i]);
        }
        if (!vertex_labels.empty()) {
            code.insert(code.end(), vertex_labels.begin() + start, vertex_labels.begin() + end);
            for (u32 rank : boundary.ranks()) code.push_back(vertex_labels[rank]);
        }
        if (!edge_labels.empty())
            for (u32 i = low; i < high; ++i)
                if (elimination.is_edge[i]) code.push_back(edge_labels[i]);

        const u32 id = encodings.intern(code);
        if (id == first_of_class.size()) first_of_class.push_back(piece);
        first.push_back(first_of_class[id]);
    }
    return first;
}

}  // namespace courcelle
