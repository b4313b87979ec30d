// Puts off the gluings of a run's wide parts, and does those of each part in the order of a GluingTree.
//
// A wide part is a connected set of ranks that pass large boundaries on to each other, and the rank where that ends.
// Only tables that keep all partitions are regrouped: their sizes can be foretold, and grow so fast that the search
// pays.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "decomposition/elimination.hpp"
#include "engine/gluing_tree.hpp"
#include "engine/tables/product.hpp"

namespace courcelle {

class Regrouping {
public:
    // A table of the run, with its positions in the order of their ranks.
    struct Operand {
        u32 table, trace, vertices;
        double rows;
    };
    using Glue = std::function<Operand(const Operand&, const Operand&, const Gluing&)>;

    Regrouping(const Elimination& elimination, const Block& block, const Traits& traits);

    bool has(u32 rank) const { return !is_wide_.empty() && is_wide_[rank]; }
    void turn_off() { is_wide_.clear(); }  // Before the first rank, for a run that stops short of the last.
    // Takes a table over some positions of the rank's bag.
    void add(u32 rank, u64 positions, const Operand& operand);
    // After all the rank's tables. If its part ends here, glues them all, and returns the table over its later ranks.
    std::optional<Operand> close(u32 rank, const Glue& glue);

private:
    struct Bundle {
        Vec<u32> nodes;
        size_t leaves = 0;
    };

    Operand evaluate(u32 root, const Glue& glue);

    const Lists<u32>& later_;
    u32 least_boundary_ = 0, most_joined_ = 0;
    Vec<u8> is_wide_;  // By rank; empty if none is.
    std::unique_ptr<JoinModel> model_;
    GluingTree tree_;
    Vec<Operand> operands_;          // By node.
    std::map<u32, Bundle> bundles_;  // By the rank that they wait for.
};

}  // namespace courcelle
