// The order in which to glue the many small tables of a wide part of the graph.
//
// An elimination glues an edge at the last moment, when the first of its ends leaves, which may be in the largest table
// of all. But gluing is associative and commutative: any binary tree over the same tables gives the same result, if
// each vertex is forgotten once all the tables that have it are in. This looks for a cheap tree, by annealing.
#pragma once

#include <array>

#include "support/vec.hpp"

namespace courcelle {

// Predicts the rows of tables of partitions, and the work of joins in pairs of rows.
class JoinModel {
public:
    static constexpr u32 kMaxPositions = 16;

    // With `sums_first`, joins take the quotient of their smaller side.
    explicit JoinModel(bool sums_first);

    struct Table {
        u32 size;
        double rows;
    };
    // Returns the work, and sets the rows of `result`.
    double join(Table a, Table b, u32 shared, Table& result) const;

private:
    using BySize = std::array<double, kMaxPositions + 1>;
    BySize most_rows_{};
    std::array<BySize, kMaxPositions + 1> most_partners_{};  // Of a row, by shared positions and the other's own.
};

class GluingTree {
public:
    struct Node {
        u32 left = kNone, right = kNone;  // None for a leaf.
        JoinModel::Table table{};
        double work = 0;
        std::array<u32, JoinModel::kMaxPositions> boundary{};  // In no order.

        Span<u32> vertices() const { return {boundary.data(), table.size}; }
    };

    // Each returns the number of a new node.
    u32 leaf(Span<u32> vertices, double rows);
    u32 glue(u32 left, u32 right);
    // For a node that is no leaf.
    void forget(u32 node, u32 vertex);

    // Rearranges the tree under `root`, in a small share of the time that it will take to evaluate. The root keeps its
    // number and its boundary, and no new join is over more than `most_joined` vertices.
    void improve(u32 root, const JoinModel& model, u32 most_joined);

    const Node& operator[](u32 node) const { return nodes_[node]; }
    Vec<u32> postorder(u32 root) const;

private:
    Vec<Node> nodes_;
};

}  // namespace courcelle
