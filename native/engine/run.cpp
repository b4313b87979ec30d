#include "engine/run.hpp"

#include <cmath>
#include <utility>

#include "paper/tabulation.hpp"

namespace courcelle {
namespace {

constexpr u32 kAhead = 8, kNarrow = 4;

// For the progress bar: what a bag costs beyond a narrow one, which costs 1.
double wide_work(size_t width) { return width > kNarrow ? std::pow(3.0, width) : 0; }

// `positions`, renumbered within `among`.
u64 compress(u64 positions, u64 among) {
    if (!(among & (among + 1))) return positions;
    u64 packed = 0;
    for (u32 place = 0; among; among &= among - 1, ++place) packed |= u64{(positions & among & -among) != 0} << place;
    return packed;
}

Span<u64> own_weight(const Vec<u64>& lined_up, u32 stride, size_t i) {
    return lined_up.empty() ? Span<u64>() : Span<u64>(&lined_up[i * stride], stride);
}

}  // namespace

Run::Run(Memo& memo, const Graph& graph, const Elimination& elimination, const Attributes& attributes, bool tabulate,
         bool trace)
    : tables_(memo, tabulate, trace),
      elimination_(elimination),
      tracing_(trace),
      given_(attributes),
      first_waiting_(elimination.size(), kNone) {
    if (elimination.width >= int(kMaxBag))
        throw LimitReached("width", "the tables index bags of at most " + std::to_string(kMaxBag) + " vertices");
    tables_.expect_boundary(std::max(elimination.width, 0));
    for (u32 rank = 0; elimination.width > int(kNarrow) && rank < size(); ++rank)
        wide_work_ += wide_work(elimination.later[rank].size());
    line_up(graph);
    if (trace) trace_.reserve(2 * (size_t{graph.n()} + graph.m()) + 2);
    if (elimination.piece_starts.size() < 2) return;

    first_identical_ = first_identical_pieces(elimination, vertex_labels_, edge_labels_);
    pieces = u32(first_identical_.size());
    piece_record_.assign(pieces, kNone);
    const bool reuse = tabulate && vertex_weights_.empty() && edge_weights_.empty() && given_.ends.empty() &&
                       !tables_.traits().keeps_all_sources;
    for (u32 piece = 0; piece < pieces; ++piece) {
        u32& first = first_identical_[piece];
        if (!reuse) first = piece;
        if (first == piece) ++distinct_pieces;
        else if (piece_record_[first] == kNone) piece_record_[first] = u32(repeated_.size()), repeated_.emplace_back();
    }
}

void Run::line_up(const Graph& graph) {
    const size_t m = given_.ends.empty() ? graph.m() : given_.ends.size() / 2;
    const auto fits = [](Span<u64> column, size_t length) { return column.empty() || column.size() == length; };
    const auto weighs = [](const Weights& weights, size_t count) {
        return weights.is_uniform() || weights.words.size() == weights.stride * count;
    };
    if (graph.n() != size() || !fits(given_.vertex_labels, graph.n()) || !fits(given_.edge_labels, m) ||
        !fits(given_.half_labels, given_.ends.size()) || !weighs(given_.vertex_weights, graph.n()) ||
        !weighs(given_.edge_weights, m))
        throw std::logic_error("the attributes or the elimination belong to another graph");
    const Vec<Vertex>& order = elimination_.order;
    if (!given_.vertex_labels.empty())
        for (Vertex v : order) vertex_labels_.push_back(given_.vertex_labels[v]);
    if (!given_.vertex_weights.is_uniform())
        for (Vertex v : order)
            for (u64 word : given_.vertex_weights[v]) vertex_weights_.push_back(word);
    if (!given_.ends.empty()) return list_edges();
    if (given_.edge_labels.empty() && given_.edge_weights.is_uniform()) return;

    const EdgeIds id_of(graph);
    const Lists<u32>& later = elimination_.later;
    const size_t stride = given_.edge_weights.is_uniform() ? 0 : given_.edge_weights.stride;
    edge_labels_.resize(given_.edge_labels.empty() ? 0 : later.items.size());
    edge_weights_.resize(stride * later.items.size());
    Ticker ticker;
    for (u32 rank = 0; rank < size(); ++rank, ticker.tick(8))
        for (u32 i = later.starts[rank]; i < later.starts[rank + 1]; ++i) {
            if (!elimination_.is_edge[i]) continue;
            const u32 id = id_of(order[rank], order[later.items[i]]);
            if (!edge_labels_.empty()) edge_labels_[i] = given_.edge_labels[id];
            if (stride) std::copy_n(given_.edge_weights[id].data(), stride, &edge_weights_[i * stride]);
        }
}

void Run::list_edges() {
    rank_of_ = ranks_of(elimination_.order, size());
    const Span<Vertex> ends = given_.ends;
    const auto home = [&](u32 id) {
        return std::min(rank_of_.at(ends[2 * size_t{id}]), rank_of_.at(ends[2 * size_t{id} + 1]));
    };
    listed_edges_ = {Vec<u32>(size() + 1), Vec<u32>(ends.size() / 2)};
    for (u32 id = 0; id < ends.size() / 2; ++id) ++listed_edges_.starts[home(id)];
    for (u32 rank = 0; rank < size(); ++rank) listed_edges_.starts[rank + 1] += listed_edges_.starts[rank];
    for (u32 id = u32(ends.size() / 2); id--;) listed_edges_.items[--listed_edges_.starts[home(id)]] = id;
}

void Run::advance(u32 end) {
    // A table with no row ends the run: no solution restricts to that part of the graph.
    while (next_rank_ < std::min(end, size()) && !tables_.met_empty_table()) {
        if (next_piece_ < pieces && next_rank_ == elimination_.piece_starts[next_piece_]) eliminate_piece();
        else eliminate(next_rank_++);
    }
}

void Run::finish() {
    advance(size());
    if (tables_.met_empty_table()) return;
    items_ = std::move(components_);
    const Item whole = glue_all(false);
    ++steps;
    result_ = tables_.table(record(tables_.close(whole.table), 0, whole.trace, Trace::kClose).table);
}

Rows Run::stop_at_boundary(u32 boundary) {
    const u32 first = size() - boundary;
    while (next_rank_ < first) eliminate(next_rank_++);
    items_ = std::move(components_);
    for (u32 rank = first; rank < size(); ++rank) {
        const size_t start = items_.size();
        items_.push_back(vertex_leaf(rank));
        collect(rank);
        Relabelling bag;
        bag.to[bag.size++] = u8(rank - first);
        for (u32 other : elimination_.later[rank]) bag.to[bag.size++] = u8(other - first);
        for (size_t i = start; i < items_.size(); ++i) items_[i].positions = bag(items_[i].positions);
    }
    return tables_.table(glue_all(false).table)->shape->rows.sorted_set();
}

void Run::eliminate(u32 rank) {
    const Lists<u32>& later = elimination_.later;
    if (!(rank & 1023) || later[rank].size() > kNarrow) {
        poll();
        report_progress("evaluate", (rank + wide_work_done_) / (size() + wide_work_));
        wide_work_done_ += wide_work(later[rank].size());
    }
    if (rank + 2 * kAhead < size()) {  // A parent may lie anywhere.
        const Span<u32> far = later[rank + 2 * kAhead], near = later[rank + kAhead];
        if (!far.empty()) __builtin_prefetch(&later.starts[far[0]]), __builtin_prefetch(&first_waiting_[far[0]]);
        if (!near.empty()) __builtin_prefetch(later.items.data() + later.starts[near[0]]);
        if (const u32 first = first_waiting_[rank + kAhead]; first != kNone) __builtin_prefetch(&waiting_[first]);
    }
    items_.clear();
    items_.push_back(vertex_leaf(rank));
    if (given_.ends.empty()) {
        for (u32 start = later.starts[rank], i = start; i < later.starts[rank + 1]; ++i)
            if (elimination_.is_edge[i]) items_.push_back(edge_leaf(rank, i - start));
    } else {
        for (u32 id : listed_edges_[rank]) items_.push_back(listed_edge_leaf(rank, id));
    }
    collect(rank);
    deliver(rank, glue_all(true));
}

void Run::eliminate_piece() {
    const u32 piece = next_piece_++, first = first_identical_[piece];
    const u32 start = next_rank_, end = elimination_.piece_starts[piece + 1];
    if (first == piece) {
        recording_ = piece_record_[piece] == kNone ? nullptr : &repeated_[piece_record_[piece]];
        const Cost offset_before = offset_;
        const u64 steps_before = steps;
        while (next_rank_ < end) eliminate(next_rank_++);
        if (recording_) recording_->offset = offset_ - offset_before, recording_->steps = steps - steps_before;
        recording_ = nullptr;
        return;
    }
    if (!(piece & 1023)) poll();
    const Piece& original = repeated_[piece_record_[first]];
    const u32 shift = start - elimination_.piece_starts[first];
    for (const auto& [rank, item] : original.outputs)
        deliver(rank + shift, record({0, tables_.share(item.table), shift}, 0, item.trace, Trace::kCopy));
    offset_ += original.offset;
    steps += original.steps;
    next_rank_ = end;
}

void Run::deliver(u32 rank, Item item) {
    const Span<u32> boundary = elimination_.later[rank];
    if (recording_ && (boundary.empty() || boundary[0] >= elimination_.piece_starts[next_piece_]))
        recording_->outputs.emplace_back(rank, Item{0, tables_.share(item.table), item.trace});
    item.positions = !boundary.empty();
    if (boundary.empty()) return components_.push_back(item);

    const u32* bag = elimination_.later[boundary[0]].data();
    for (u32 i = 1, place = 0; i < boundary.size(); ++i) {
        while (bag[place] != boundary[i]) ++place;
        item.positions |= bit(place + 1);
    }
    if (free_waiting_ == kNone) free_waiting_ = u32(waiting_.size()), waiting_.push_back({item, kNone});
    const u32 slot = std::exchange(free_waiting_, waiting_[free_waiting_].next);
    waiting_[slot] = {item, std::exchange(first_waiting_[boundary[0]], slot)};
}

void Run::collect(u32 rank) {
    for (u32 slot = first_waiting_[rank]; slot != kNone;) {
        items_.push_back(waiting_[slot].item);
        free_waiting_ = std::exchange(slot, std::exchange(waiting_[slot].next, free_waiting_));
    }
}

Run::Item Run::vertex_leaf(u32 rank) {
    const Labels labels{1, vertex_labels_.empty() ? 0 : vertex_labels_[rank]};
    return leaf(labels, own_weight(vertex_weights_, given_.vertex_weights.stride, rank), 1, rank, Trace::kVertex);
}

Run::Item Run::edge_leaf(u32 rank, u32 place) {
    const u32 i = elimination_.later.starts[rank] + place;
    Labels labels{2, 0, 0, edge_labels_.empty() ? 0 : edge_labels_[i]};
    if (!vertex_labels_.empty())
        labels.first = vertex_labels_[rank], labels.second = vertex_labels_[elimination_.later.items[i]];
    const Span<u64> weight = own_weight(edge_weights_, given_.edge_weights.stride, i);
    return leaf(labels, weight, 1 | bit(place + 1), rank, Trace::kEdge - place);
}

Run::Item Run::listed_edge_leaf(u32 rank, u32 id) {
    const size_t near = 2 * size_t{id} + (rank_of_[given_.ends[2 * size_t{id}]] != rank), far = near ^ 1;
    const u32 other = rank_of_[given_.ends[far]];
    const auto label = [&](u32 end, size_t half) {
        return (vertex_labels_.empty() ? 0 : vertex_labels_[end]) |
               (given_.half_labels.empty() ? 0 : given_.half_labels[half]);
    };
    const bool loop = other == rank;
    const Labels labels{loop ? 1u : 2u, label(rank, near), label(other, far),
                        given_.edge_labels.empty() ? 0 : given_.edge_labels[id], loop};
    const Span<u32> later = elimination_.later[rank];
    const u32 place = u32(std::find(later.begin(), later.end(), other) - later.begin());
    if (!loop && place == later.size()) throw std::logic_error("a listed edge is not in the graph");
    const Span<u64> weight = given_.edge_weights.is_uniform() ? Span<u64>() : given_.edge_weights[id];
    return leaf(labels, weight, loop ? 1 : 1 | bit(place + 1), id, Trace::kListedEdge);
}

// `weight` is empty unless the element has one of its own.
Run::Item Run::leaf(const Labels& labels, Span<u64> weight, u64 positions, u32 rank, u32 tag) {
    const auto make = [&] {
        const Weights& all = labels.size == 2 || labels.loop ? given_.edge_weights : given_.vertex_weights;
        return tables_.leaf(labels, weight.empty() && all.is_uniform() ? all.words : weight);
    };
    if (labels.first | labels.second | labels.edge | labels.loop | weight.size())
        return record(make(), positions, rank, tag);
    std::optional<Step>& plain = plain_leaves_[labels.size];
    if (!plain) plain = make();
    return record({plain->offset, tables_.share(plain->table), plain->sources}, positions, rank, tag);
}

Run::Item Run::record(const Step& step, u64 positions, u32 left, u32 right) {
    offset_ += step.offset;
    if (!tracing_) return {positions, step.table, 0};
    if (trace_.size() >= Trace::kEdge - kMaxBag) throw LimitReached("memory", "the run passed 4 billion steps");
    trace_.push_back({left, right, step.sources});
    if (tables_.traits().keeps_all_sources) traced_rows_.push_back(tables_.table(step.table)->shape->rows.size());
    return {positions, step.table, u32(trace_.size() - 1)};
}

Run::Item Run::glue(const Item& left, const Item& right, bool forget) {
    ++steps;
    const u64 both = left.positions | right.positions;
    const Gluing gluing{compress(left.positions, both), compress(right.positions, both), forget};
    return record(tables_.glue(left.table, right.table, gluing), both, left.trace, right.trace);
}

// In a narrow bag every order is cheap, and a fixed one repeats most often.
Run::Item Run::glue_all(bool forget) {
    if (items_.size() > 12) merge_equal_boundaries();
    while (items_.size() < 1u + forget) items_.push_back(leaf({}, {}, 0, 0, Trace::kEmptyGraph));
    u64 bag = 0;
    for (const Item& item : items_) bag |= item.positions;
    if (bag >= 16) choose_gluings();
    Item all = items_[0];
    for (size_t i = 1; i < items_.size(); ++i) all = glue(all, items_[i], forget && i + 1 == items_.size());
    return all;
}

}  // namespace courcelle
