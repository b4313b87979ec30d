// A graph that loses vertices and gains edges, as elimination and contraction need.
#pragma once

#include <bit>
#include <cassert>

#include "graph/graph.hpp"

namespace courcelle {

// GCC takes a function that only prefetches to have no effect, and drops the calls to it.
inline void start_loading(const void* address) {
    __builtin_prefetch(address);
    asm volatile("");
}

// A neighbour, and whether the edge to it is one of the original graph or fill. Ordered by neighbour.
struct Link {
    u32 bits;

    static Link to(Vertex v, bool is_edge) { return {2 * v + is_edge}; }
    Vertex vertex() const { return bits / 2; }
    bool is_edge() const { return bits % 2; }
    auto operator<=>(const Link&) const = default;
};

// A set of unordered pairs of vertices.
class PairSet {
public:
    bool contains(Vertex u, Vertex v) const { return slots_[probe(key(u, v))] != kFree; }
    void insert(Vertex u, Vertex v);
    void reserve(size_t pairs);
    void prefetch(Vertex u, Vertex v) const { start_loading(&slots_[home(key(u, v))]); }

private:
    static constexpr u64 kFree = 0;

    static u64 key(Vertex u, Vertex v) { return u < v ? u64{u} << 32 | v : u64{v} << 32 | u; }
    size_t home(u64 key) const { return key * 0x9e3779b97f4a7c15 >> shift_; }
    size_t probe(u64 key) const {
        size_t at = home(key);
        while (slots_[at] != key && slots_[at] != kFree) at = (at + 1) & (slots_.size() - 1);
        return at;
    }

    Vec<u64> slots_;
    size_t size_ = 0;
    int shift_ = 0;
};

// Every operation takes amortised constant time per link that it returns or changes, whatever the
// degrees. A light vertex has all its links in one record, so that it costs one cache miss. A vertex
// that has ever had more is heavy: its links are in a pool, where those to removed vertices are
// dropped only when the list is read or full, and its edges to other heavy vertices are in a hash set.
class ShrinkingGraph {
public:
    explicit ShrinkingGraph(const Graph& graph);

    u32 original_size() const { return u32(records_.size()); }
    u32 remaining() const { return remaining_; }
    bool contains(Vertex v) const { return !(removed_[v / 64] >> v % 64 & 1); }
    // The first remaining vertex from v on; failing that, a number past all vertices.
    Vertex next_vertex(Vertex v) const {
        for (; v < records_.size(); v = (v | 63) + 1)
            if (const u64 present = ~removed_[v / 64] >> v % 64) return v + std::countr_zero(present);
        return v;
    }
    u32 degree(Vertex v) const { return records_[v].degree; }

    // In no order. Valid until the graph changes.
    Span<Link> links(Vertex v) {
        Record& record = records_[v];
        if (!record.heavy) return {record.links, record.degree};
        if (record.list.size != record.degree) drop_removed(record.list);
        return {pool_.data() + record.list.start, record.degree};
    }

    bool adjacent(Vertex u, Vertex v) const {
        if (!records_[u].heavy) return records_[u].has(v);
        return records_[v].heavy ? heavy_pairs_.contains(u, v) : records_[v].has(u);
    }

    // Adds a fill edge between vertices that are not adjacent.
    void connect(Vertex u, Vertex v) {
        assert(u != v && contains(u) && contains(v) && !adjacent(u, v));
        append(u, v), append(v, u);
        if (records_[u].heavy && records_[v].heavy) heavy_pairs_.insert(u, v);
    }

    void remove(Vertex v) {
        for (Link link : links(v)) records_[link.vertex()].lose(v);
        removed_[v / 64] |= u64{1} << v % 64;
        --remaining_;
    }

    // Calls `visit` for each common neighbour, in time proportional to the smaller degree.
    template <class Visit>
    void for_common_neighbours(Vertex u, Vertex v, Visit visit) {
        if (degree(u) > degree(v)) std::swap(u, v);
        for (Link link : links(u))
            if (link.vertex() != v && adjacent(v, link.vertex())) visit(link.vertex());
    }

    // The remaining graph, in which vertices[i] has the number i.
    Graph rest(Vec<Vertex>& vertices);

    // Two bits per vertex for the caller, which cost no cache miss of their own.
    u32 marks(Vertex v) const { return records_[v].marks; }
    void set_marks(Vertex v, u32 marks) { records_[v].marks = marks & 3; }

    void prefetch_record(Vertex v) const { start_loading(&records_[v]); }
    // Start to load what eliminating v will read: first this, and a little later `prefetch_pairs`.
    void prefetch_neighbours(Vertex v) const {
        const Record& record = records_[v];
        start_loading(&removed_[v / 64]);
        if (record.heavy) return start_loading(pool_.data() + record.list.start);
        for (u32 i = 0; i < record.degree; ++i) start_loading(&records_[record.links[i].vertex()]);
    }
    void prefetch_pairs(Vertex v);

private:
    static constexpr u32 kInline = 7;
    static constexpr Link kNoLink{kNone};

    struct List {
        u32 start, size, capacity;
    };
    struct alignas(32) Record {
        u32 degree : 29, heavy : 1, marks : 2;
        union {
            Link links[kInline];  // Padded with kNoLink, so that a search needs no branch.
            List list;
        };

        bool has(Vertex v) const {
            bool found = false;
            for (Link link : links) found |= link.vertex() == v;
            return found;
        }
        void lose(Vertex v) {
            const u32 last = --degree;
            if (heavy) return;
            u32 at = 0;
            for (u32 i = 1; i < kInline; ++i) at += i * (links[i].vertex() == v);
            links[at] = links[last];
            links[last] = kNoLink;
        }
    };

    void append(Vertex u, Vertex v) {
        Record& record = records_[u];
        if (record.heavy || record.degree == kInline) append_to_list(u, v);
        else record.links[record.degree] = Link::to(v, false);
        ++record.degree;
    }
    void append_to_list(Vertex u, Vertex v);
    List allocate(size_t capacity);
    void drop_removed(List& list);
    void index_heavy_pairs(const Graph& graph, Span<Vertex> heavy);

    Vec<Record> records_;
    Vec<u64> removed_;
    Vec<Link> pool_;
    PairSet heavy_pairs_;
    u32 remaining_;
};

}  // namespace courcelle
