// What a path decomposition of a subgraph means to the rest of the graph, after Bodlaender and Kloks.
//
// Give each edge a moment of its own. A vertex is present from its first edge to its last, and the
// pathwidth is at most k if no moment has more than k + 1 vertices present. A column describes a moment
// for the edges of a subgraph: which vertices of its boundary are present, which have ended, and how many
// inner vertices are present. A characteristic is the sequence of columns from the empty one before
// all edges to the one after them, less every run that stays between its two neighbours. It goes
// up and down in turn, and its length is bounded by k and the size of the boundary.
#pragma once

#include "treewidth/work.hpp"

namespace courcelle {

inline constexpr u32 kMaxBoundary = 16;

// Bits 0-15: the boundary vertices present. Bits 16-31: those that have ended. Above: the inner vertices.
using Column = u64;
using Characteristic = Span<Column>;

// A single edge between the boundary vertices 0 and 1, and the subgraph with no edge.
inline constexpr Column kEdge[] = {0, 0b11, 0b11 << 16};
inline constexpr Column kNothing[] = {0};

// Where the boundaries of two subgraphs lie in their union's, and whether its vertex 0 becomes inner.
struct Overlap {
    u32 left, right;
    bool forgets;

    u64 code() const { return left | u64{right} << 16 | u64{forgets} << 32; }
};

// Backwards in time.
void mirror(Characteristic sequence, Vec<Column>& result);

// Whether `a` fits wherever `b` does.
bool dominates(Characteristic a, Characteristic b, Work& work);

// Interleaves two characteristics. A route says at each step which of the two moves on: 0 or 1.
class Interleaver {
public:
    void set(Characteristic left, Characteristic right, Overlap overlap);

    // Finds the undominated results with at most k + 1 vertices in each column. False if it gave up.
    bool enumerate(u32 k, Work& work);
    u32 size() const { return u32(cells_[last_cell()].size()); }
    Characteristic result(u32 i) const { return columns_of(cells_[last_cell()][i]); }
    void append_route(u32 i, Vec<u8>& routes) const;

    // For each column of the result of `route`, the number of steps taken before it.
    void append_cuts(Span<u8> route, Vec<u32>& cuts);

private:
    // The start of a route, with its reduced columns.
    struct Start {
        u32 first, length, previous;
        u8 side;
    };

    size_t last_cell() const { return left_.size() * right_.size() - 1; }
    Characteristic columns_of(u32 start) const { return {pool_.data() + starts_[start].first, starts_[start].length}; }
    Column column(size_t i, size_t j) const;
    bool find_passable(u32 k);
    void advance(u32 start, u8 side, Column column, Vec<u32>& cell, Work& work);

    Overlap overlap_{};
    Vec<Column> left_, right_, pool_, replayed_;
    Vec<u8> passable_;     // By cell: whether it is narrow enough and leads to the last one.
    Vec<Vec<u32>> cells_;  // By cell (i, j): the undominated starts that reach columns i and j.
    Vec<Start> starts_;
};

}  // namespace courcelle
