// Lemma "tabulation" for the evaluator: leaf pieces with one encoding have one type.
#pragma once

#include "decomposition/elimination.hpp"

namespace courcelle {

// For each leaf piece, the number of the first piece with exactly the same encoding; its own if it is new.
//
// The encoding is the piece's lengths, its lists with `is_edge`, and the labels of every vertex and edge in
// them. A rank inside the piece goes by its offset, and one outside by its place among the piece's outside
// ranks. `vertex_labels` is by rank and `edge_labels` is parallel to `later.items`; either may be empty.
Vec<u32> first_identical_pieces(const Elimination& elimination, Span<u64> vertex_labels, Span<u64> edge_labels);

}  // namespace courcelle
