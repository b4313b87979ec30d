// Local improvement: the costly parts of an elimination tree are cut out and eliminated afresh.
#pragma once

#include "decomposition/region.hpp"

namespace courcelle {

// Vertices go by their ranks in the elimination that the tree starts from. The width never grows.
class EliminationTree {
public:
    static constexpr int kMaxWidth = 40;  // Wider bags leave no room for a region around them.

    EliminationTree(const Elimination& start, const CostModel& model, Effort& effort);

    double cost() const { return cost_; }
    int width() const;
    // Reorders regions around bags drawn in proportion to their cost, for about `work`.
    void improve(u64 work);
    // Reorders regions around the widest bags, while those are rare, wider than `floor`, and give way.
    void shave(int floor);
    // The graph's vertices in a postorder of the tree.
    Vec<Vertex> order() const;

private:
    struct Node {
        u32 parent = kNone, first_child = kNone, next_sibling = kNone, previous_sibling = kNone;
        u32 size = 0;   // Of its list: the ancestors in its bag, in no order.
        u64 edges = 0;  // The places in its list that are neighbours in the graph.
        double cost = 0;
    };

    std::span<u32> later(u32 v) { return {lists_.data() + v * stride_, nodes_[v].size}; }
    void attach(u32 v, u32 parent);
    void detach(u32 v);

    void improve_around(u32 seed);
    u32 grow_region(u32 seed, u32 size);
    double describe_region();
    void replace_region(u32 top, const RegionOrder& order);

    const CostModel& model_;
    Effort& effort_;
    const Vec<Vertex> vertices_;
    const size_t stride_;
    Vec<Node> nodes_;
    Vec<u32> lists_;
    std::array<u32, kMaxWidth + 1> lists_of_size_{};
    double cost_ = 0;
    u32 cursor_ = 0;

    Region region_;
    Vec<u32> members_;  // The region's vertices, by place.
    Vec<u8> place_;     // Each vertex's place in the region, if it has one.
    Vec<u32> hanging_;  // The top of the subtree behind each of the region's tables.
    Vec<u64> candidates_;
};

}  // namespace courcelle
