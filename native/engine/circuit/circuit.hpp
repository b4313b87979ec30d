// A run, recorded with every pair of rows that each of its steps glued.
//
// That holds all solutions, whatever their weights, so it can be replayed in any semiring, read backwards, and
// searched. Gates form a tree. A solution takes one row at each gate, and one pair into that row.
#pragma once

#include "engine/tables/semiring.hpp"

namespace courcelle {

struct Gate {
    // Two earlier gates; or for a leaf its element and kNone. An element is a vertex, the number of vertices plus
    // an edge's id, or kNone for the empty graph.
    u32 left, right;

    bool is_leaf() const { return right == kNone; }
};

// A semiring with the weights that it takes. Its objective and weights alone are a linear function of a solution.
struct Measure {
    Question question;
    Weights vertices, edges;
};

// What all circuits of one run share.
struct Skeleton {
    Vec<Gate> gates;  // The last is the root. There are none if the run ended early.
    u32 n = 0, m = 0, vertex_unknowns = 0, edge_unknowns = 0;

    Span<u64> weight(const Measure& measure, u32 element) const {
        return element < n ? measure.vertices[element] : measure.edges[element - n];
    }
    Cost charge(const Measure& measure, u32 element, u32 choice) const {
        const Question& question = measure.question;
        if (!choice) return 0;
        return courcelle::charge(choice, element < n ? question.vertex_objective : question.edge_objective,
                                 weight(measure, element), question.unit);
    }
};

// Gates are of one *kind* if their subtrees are wired alike. Under uniform weights they then have the same values.
struct Kinds {
    struct Kind {
        u32 first, gates, last_reader;  // The first such gate; how many there are; the last kind with it as operand.
    };
    Vec<u32> of_gate;
    Vec<Kind> all;  // In the order of their first gates.
};

// Every row has a pair. A leaf's row has one, whose `left` is the set of unknowns that contain the element.
// The root has at most one row.
class Circuit {
public:
    using Sink = std::function<void(Span<Pair>)>;

    explicit Circuit(std::shared_ptr<const Skeleton> skeleton) : skeleton(std::move(skeleton)) {}
    virtual ~Circuit() = default;

    u32 size() const { return u32(skeleton->gates.size()); }
    u32 root() const { return size() - 1; }
    const Gate& gate(u32 index) const { return skeleton->gates[index]; }
    bool satisfiable() const { return size() && rows(root()); }
    u32 rows(u32 gate) const { return u32(first_row_[gate + 1] - first_row_[gate]); }
    // Arrays over all rows hold them gate by gate.
    size_t first_row(u32 gate) const { return first_row_[gate]; }
    size_t all_rows() const { return first_row_.back(); }

    // Hands over a gate's pairs in one batch or more.
    virtual void for_pairs(u32 gate, const Sink& sink) const = 0;
    virtual Span<Pair> pairs_into(u32 gate, u32 row, Vec<Pair>& spare) const = 0;
    virtual size_t bytes() const = 0;
    virtual const Kinds* kinds() const { return nullptr; }  // Null if few gates are alike.

    const std::shared_ptr<const Skeleton> skeleton;

protected:
    Vec<size_t> first_row_{0};
};

// Some of the solutions of another circuit.
struct Restriction {
    std::unique_ptr<Circuit> circuit;
    Cost optimum = 0;  // If they are the best ones.
};

}  // namespace courcelle
