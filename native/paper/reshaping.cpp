#include "paper/reshaping.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "paper/grouping.hpp"

namespace courcelle::paper {
namespace {

constexpr size_t kPartsAhead = 16;

u32 add_node(TreeDecomposition& tree, Span<Vertex> bag) {
    tree.bags.items.insert(tree.bags.items.end(), bag.begin(), bag.end());
    tree.bags.close();
    tree.parent.push_back(kNone);
    return tree.size() - 1;
}

TreeDecomposition single_bag(u32 n) {
    Vec<Vertex> all(n);
    std::iota(all.begin(), all.end(), 0);
    TreeDecomposition tree;
    add_node(tree, all);
    return tree;
}

// The set X of the lemma's claim, on a binary tree: the tops of subtrees cut off at p nodes, the root, and their
// lowest common ancestors. Every component without X has under 2p nodes, one node of X above and at most one below.
struct Skeleton {
    Vec<u8> kept;   // By node: whether it is in X.
    Vec<u8> below;  // By node: how many children have a node of X in their subtrees.
    u64 nodes = 0;  // Of the compressed decomposition.

    Skeleton(Span<u32> parent, u32 p) : kept(parent.size()), below(parent.size()) {
        Vec<u32> weight(parent.size(), 1);
        Ticker ticker;
        for (u32 node = 0; node < parent.size(); ++node, ticker.tick()) {
            const u32 up = parent[node];
            const bool is_cut = weight[node] >= p || up == kNone;
            kept[node] = is_cut || below[node] == 2;
            if (!is_cut) weight[up] += weight[node];
            if (up != kNone) below[up] += kept[node] || below[node];
        }
        for (u32 node = 0; node < parent.size(); ++node)
            nodes += kept[node] ? 1 : kept[parent[node]] ? 1 + below[node] : 0;
    }
};

}  // namespace

Vec<u32> home_nodes(const TreeDecomposition& tree, u32 n) {
    Vec<u32> home(n, kNone);
    Ticker ticker;
    for (u32 node = 0; node < tree.size(); ++node)
        for (Vertex v : tree.bags[node]) {
            ticker.tick();
            if (v >= n) throw BadInput("the decomposition has a vertex that the graph lacks");
            home[v] = node;
        }
    if (std::ranges::count(home, kNone)) throw BadInput("the decomposition lacks a vertex of the graph");
    return home;
}

// One end's home node is an ancestor of the other's, so the deeper of the two has the lower number.
Lists<u32> annotate_edges(const Graph& graph, const TreeDecomposition& tree) {
    const Vec<u32> home = home_nodes(tree, graph.n());
    Vec<u32> home_of_edge;
    home_of_edge.reserve(graph.m());
    Ticker ticker;
    for (Vertex u = 0; u < graph.n(); ++u) {
        ticker.tick(1 + graph.degree(u));
        for (Vertex v : graph.neighbours(u))
            if (u < v) home_of_edge.push_back(std::min(home[u], home[v]));
    }
    return group_by(home_of_edge, tree.size());
}

TreeDecomposition simplify(const TreeDecomposition& tree, u32 n) {
    Vec<u8> is_home(tree.size());
    for (u32 node : home_nodes(tree, n)) is_home[node] = 1;
    if (!n) return single_bag(0);
    // The root stays, even with an empty bag. Any other node that is no home merges into its parent.
    Vec<u32> above(tree.size(), kNone);
    is_home.back() = 1;
    for (u32 node = tree.size() - 1; node--;) {
        const u32 up = tree.parent[node];
        above[node] = is_home[up] ? up : above[up];
    }

    // A node's third and further children each put the two before them under a copy of its bag.
    TreeDecomposition result;
    result.bags.items.reserve(tree.bags.items.size() * 3 / 2);
    Vec<std::array<u32, 2>> children(tree.size(), {kNone, kNone});
    const auto join = [&](u32 node) {
        const u32 joined = add_node(result, tree.bags[node]);
        for (u32 child : children[node])
            if (child != kNone) result.parent[child] = joined;
        return joined;
    };
    Ticker ticker;
    for (u32 node = 0; node < tree.size(); ++node) {
        if (!is_home[node]) continue;
        ticker.tick(8 + tree.bags[node].size());
        const u32 made = join(node), up = above[node];
        if (up == kNone) break;
        if (children[up][1] != kNone) children[up] = {join(up), kNone};
        children[up][children[up][0] != kNone] = made;
    }
    return result;
}

TreeDecomposition compress(const TreeDecomposition& original, u32 n, u32 max_nodes, u32 least_p) {
    if (max_nodes < 3 || !n) return single_bag(n);
    report_progress("compress", 0);
    const TreeDecomposition tree = simplify(original, n);
    const u32 size = tree.size();
    // The root alone leaves at most three nodes, and p grows geometrically, within a constant factor of its start.
    u64 p = std::max<u64>({least_p, size / max_nodes, 1});
    Skeleton skeleton(tree.parent, u32(p));
    while (skeleton.nodes > max_nodes) {
        p = std::min<u64>(std::max(p + 1 + p / 8, p * skeleton.nodes / max_nodes), size);
        skeleton = Skeleton(tree.parent, u32(p));
    }

    // Each component goes by its top node.
    Vec<u32> top(size, kNone), lower(size, kNone);
    for (u32 node = size - 1; node--;) {
        const u32 up = tree.parent[node];
        if (!skeleton.kept[node]) top[node] = skeleton.kept[up] ? node : top[up];
        else if (!skeleton.kept[up]) lower[top[up]] = node;
    }
    const Lists<u32> components = group_by(top, size);

    TreeDecomposition result;
    Vec<u32> last_in(n, kNone), image(size, kNone);
    Ticker ticker;
    const auto add_union = [&](Span<u32> nodes, u32 old_parent) {
        for (u32 node : nodes) {
            ticker.tick(4 + tree.bags[node].size());
            for (Vertex v : tree.bags[node])
                if (std::exchange(last_in[v], result.size()) != result.size()) result.bags.items.push_back(v);
        }
        result.bags.close();
        result.parent.push_back(old_parent);
    };
    // Until the end, a parent is an old node: one of X, or the top of a component with a bag above its leaf.
    for (u32 node = 0; node < size; ++node) {
        const u32 up = tree.parent[node];
        if (skeleton.kept[node]) {
            add_union({&node, 1}, up == kNone || skeleton.kept[up] ? up : top[up]);
        } else if (top[node] == node) {
            // With nothing below, the bag between the leaf and X would only repeat its parent.
            add_union(components[node], lower[node] == kNone ? up : node);
            if (lower[node] != kNone) add_union(std::array{lower[node], up}, up);
        } else {
            continue;
        }
        image[node] = result.size() - 1;
    }
    for (u32& up : result.parent)
        if (up != kNone) up = image[up];
    return result;
}

TreeDecomposition uncontract(const TreeDecomposition& tree, const Partition& partition) {
    const Lists<Vertex>& parts = partition.parts;
    size_t total = 0;
    for (u32 part : tree.bags.items) {
        if (part >= parts.size()) throw BadInput("the decomposition has a vertex that is no part of the partition");
        total += parts[part].size();
    }
    TreeDecomposition result{{}, tree.parent};
    Vec<Vertex>& items = result.bags.items;
    items.reserve(total), result.bags.starts.reserve(size_t{tree.size()} + 1);
    Ticker ticker;
    const Vec<u32>& listed = tree.bags.items;
    for (u32 node = 0; node < tree.size(); ++node) {
        for (size_t i = tree.bags.starts[node]; i < tree.bags.starts[node + 1]; ++i) {
            if (i + 2 * kPartsAhead < listed.size()) {
                __builtin_prefetch(&parts.starts[listed[i + 2 * kPartsAhead]]);
                __builtin_prefetch(&parts.items[parts.starts[listed[i + kPartsAhead]]]);
            }
            for (Vertex v : parts[listed[i]]) items.push_back(v);
        }
        result.bags.close();
        ticker.tick(1 + result.bags[node].size());
    }
    return result;
}

Vec<u8> find_leaves(const TreeDecomposition& tree) {
    Vec<u8> is_leaf(tree.size(), 1);
    for (u32 up : tree.parent)
        if (up != kNone) is_leaf[up] = 0;
    return is_leaf;
}

}  // namespace courcelle::paper
