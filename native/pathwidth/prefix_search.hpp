// A depth-first search for a narrow layout, which remembers the prefixes that lead nowhere.
#pragma once

#include "pathwidth/prefix.hpp"
#include "support/interner.hpp"

namespace courcelle {

class PrefixSearch {
public:
    // `graph` is connected. Unless `exhaustive`, a prefix grows only near its boundary, and the search
    // often starts afresh from another vertex: that finds layouts sooner, but refutes nothing.
    PrefixSearch(const Graph& graph, u32 k, bool exhaustive);

    // Goes on from where it last gave up. Puts a layout of width at most k in `layout`.
    Finding resume(Work& work, Vec<Vertex>& layout);

private:
    // A prefix on the way to the present one, and the moves from it that are still to be tried.
    struct Frame {
        Prefix::Mark mark;
        u32 first_move;   // Its moves near the boundary are moves_[first_move ..], the best last.
        Vertex next_far;  // Then come all other vertices.
        u32 id;           // In `entered_`.
    };
    struct Move {
        u32 boundary_size, placed, tie;
        Vertex vertex;
    };

    void push_frame(u32 id, Work& work);
    Vertex next_move(Work& work);
    void pop_frame();
    void back_up(Work& work);
    void restart(Work& work);

    const Graph& graph_;
    const u32 k_;
    const bool exhaustive_;
    Prefix prefix_;
    Vec<Frame> frames_;
    Vec<Vertex> moves_, near_;
    Vec<u8> is_near_;
    Vec<Move> ranked_;
    Interner entered_;
    Vec<u8> is_dead_end_;          // By id in `entered_`.
    u64 restarts_ = 0, patience_;  // How many more frames may be entered before the next restart.
};

}  // namespace courcelle
