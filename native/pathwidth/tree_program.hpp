// Decides pathwidth <= k by dynamic programming over a tree decomposition, in time linear in n.
#pragma once

#include "decomposition/elimination.hpp"
#include "pathwidth/tables.hpp"

namespace courcelle {

class TreeProgram {
public:
    // The width of `elimination` is below kMaxBoundary, and k is at least 1.
    TreeProgram(const Elimination& elimination, u32 k);

    // Goes on from where it last gave up. Puts a layout of width at most k in `layout`.
    Finding resume(Work& work, Vec<Vertex>& layout);

private:
    // Glues an edge or a finished subtree onto what a bag has gathered so far.
    struct Operation {
        u32 left;   // The bag's previous operation, or kNone.
        u32 right;  // The subtree's last operation, or an edge's place in `Elimination::later`.
        bool is_edge;
        u32 step;
    };

    bool gather(u32 rank, Work& work);
    u32 table_after(u32 operation) const;
    Vec<u32> edge_order() const;
    Vec<Vertex> recover() const;

    const Elimination& elimination_;
    Tables tables_;
    Vec<u32> first_child_, next_sibling_;
    Vec<Operation> operations_;
    Vec<u32> last_operation_;  // By finished rank; kNone for an isolated vertex.
};

}  // namespace courcelle
