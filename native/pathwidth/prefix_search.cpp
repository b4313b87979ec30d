// Boundary size is submodular. So if T extends S, and no set between them has a smaller boundary than T,
// then S can be completed only if T can: S is committed to T.
#include "pathwidth/prefix_search.hpp"

#include <algorithm>
#include <tuple>

namespace courcelle {

PrefixSearch::PrefixSearch(const Graph& graph, u32 k, bool exhaustive)
    : graph_(graph), k_(k), exhaustive_(exhaustive), prefix_(graph), is_near_(graph.n()), patience_(graph.n()) {
    frames_.push_back({prefix_.mark(), 0, 0, kNone});
}

void PrefixSearch::push_frame(u32 id, Work& work) {
    const Prefix::Mark mark = prefix_.mark();
    const int slack = int(k_ - mark.boundary_size());
    frames_.push_back({mark, u32(moves_.size()), exhaustive_ && slack > 0 ? 0 : graph_.n(), id});
    if (slack == 0) return;

    near_.clear();
    const auto consider = [&](Vertex v) {
        if (!prefix_.has(v) && prefix_.growth(v) <= slack && !is_near_[v]) is_near_[v] = 1, near_.push_back(v);
    };
    for (Vertex v : prefix_.boundary()) {
        consider(v);
        for (Vertex u : graph_.neighbours(v)) consider(u);
        work.spend(graph_.degree(v));
    }
    ranked_.clear();
    for (Vertex v : near_) {
        is_near_[v] = 0;
        // Once the allowance is spent, the other moves are kept unranked.
        if (!work.exhausted()) prefix_.extend(v, work);
        const Prefix::Mark next = prefix_.mark();
        ranked_.push_back(
            {prefix_.has(v) ? next.boundary_size() : k_, next.placed, restarts_ ? u32(work.random()) : v, v});
        prefix_.undo(mark);
    }
    std::ranges::sort(ranked_, [](const Move& a, const Move& b) {
        return std::tie(a.boundary_size, b.placed, a.tie) > std::tie(b.boundary_size, a.placed, b.tie);
    });
    for (const Move& move : ranked_) moves_.push_back(move.vertex);
}

Vertex PrefixSearch::next_move(Work& work) {
    Frame& frame = frames_.back();
    if (moves_.size() > frame.first_move) {
        const Vertex v = moves_.back();
        moves_.pop_back();
        return v;
    }
    const Vertex from = frame.next_far;
    Vertex v = from;
    const u32 slack = k_ - frame.mark.boundary_size();
    while (v < graph_.n() &&
           (graph_.degree(v) > slack || prefix_.covers(v) || prefix_.growth(v) != int(graph_.degree(v))))
        ++v;
    frame.next_far = v + 1;
    work.spend(1 + 2 * (v - from));
    return v < graph_.n() ? v : kNone;
}

void PrefixSearch::pop_frame() {
    if (frames_.size() > 1) is_dead_end_[frames_.back().id] = 1;
    moves_.resize(frames_.back().first_move);
    frames_.pop_back();
}

// The present prefix is a dead end, and so is every frame that is committed to it.
void PrefixSearch::back_up(Work& work) {
    while (!frames_.empty() && prefix_.is_linked_to(frames_.back().mark, work)) {
        const Prefix::Mark mark = frames_.back().mark;
        pop_frame();
        // A dead end as narrow as this one serves as well, and is nearer to the frames below.
        if (mark.boundary_size() == prefix_.boundary().size()) prefix_.undo(mark);
    }
    if (!frames_.empty()) prefix_.undo(frames_.back().mark);
}

// The dead ends stay known. Long runs come seldom, and a run of each length gets the same share in all.
void PrefixSearch::restart(Work& work) {
    ++restarts_;
    patience_ = graph_.n() * (restarts_ & -restarts_);
    frames_.resize(1);
    prefix_.undo(frames_[0].mark);
    moves_.clear();
    for (u32 tries = 0; tries < 16; ++tries)
        if (const Vertex v = work.random() % graph_.n(); graph_.degree(v) <= k_) moves_.push_back(v);
}

Finding PrefixSearch::resume(Work& work, Vec<Vertex>& layout) {
    while (!frames_.empty()) {
        if (work.exhausted()) return Finding::kGaveUp;
        const Vertex v = next_move(work);
        if (v == kNone) {
            pop_frame();
            back_up(work);
            continue;
        }
        prefix_.extend(v, work);
        if (prefix_.vertices().size() == graph_.n()) {
            layout.assign(prefix_.vertices().begin(), prefix_.vertices().end());
            return Finding::kFound;
        }
        const u32 id = entered_.intern(prefix_.key(work));
        is_dead_end_.resize(entered_.size());
        if (is_dead_end_[id]) back_up(work);
        else if (!exhaustive_ && patience_-- == 0) restart(work);
        else push_frame(id, work);
    }
    return exhaustive_ ? Finding::kRefuted : Finding::kGaveUp;
}

}  // namespace courcelle
