#include <nanobind/stl/string.h>

#include "bindings/bindings.hpp"
#include "pathwidth/layout.hpp"
#include "pathwidth/pathwidth.hpp"
#include "pathwidth/prefix_search.hpp"
#include "pathwidth/tree_program.hpp"
#include "treewidth/block_search.hpp"
#include "treewidth/connected_parts.hpp"

namespace courcelle {
namespace {

// Runs one exact method with no bounds or reductions before it, so that it can be tested alone.
template <class Method>
Decision alone(Method method) {
    Work work(kUnlimitedWork);
    Decision decision;
    decision.finding = method(work, decision.order);
    return decision;
}

void require_connected(const Graph& graph) {
    if (ConnectedParts(graph, false).size() != 1) throw BadInput("the search needs a connected graph");
}

Decision blocks_alone(const Graph& graph, u32 k) {
    require_connected(graph);
    return alone([&](Work& work, Vec<Vertex>& order) { return search_blocks(graph, k, work, order); });
}

Decision prefixes_alone(const Graph& graph, u32 k) {
    require_connected(graph);
    PrefixSearch search(graph, std::min(k, graph.n()), true);
    return alone([&](Work& work, Vec<Vertex>& order) { return search.resume(work, order); });
}

Decision tables_alone(const Elimination& elimination, u32 k) {
    if (elimination.width >= int(kMaxBoundary)) throw BadInput("the bags are too wide for the tables");
    TreeProgram program(elimination, std::min(k, elimination.size()));
    return alone([&](Work& work, Vec<Vertex>& order) { return program.resume(work, order); });
}

}  // namespace

void bind_widths(nb::module_ m) {
    nb::class_<Decision>(m, "Decision")
        .def_prop_ro("found", [](const Decision& self) { return self.finding == Finding::kFound; })
        .def_prop_ro("refuted", [](const Decision& self) { return self.finding == Finding::kRefuted; })
        .def_ro("order", &Decision::order)
        .def_ro("reason", &Decision::reason);
    nb::class_<WidthBounds>(m, "WidthBounds")
        .def(nb::init<const Graph&>())
        .def_ro("lower", &WidthBounds::lower)
        .def_ro("upper", &WidthBounds::upper)
        .def_ro("order", &WidthBounds::order)
        .def_ro("reason", &WidthBounds::reason);

    m.def("decide_treewidth", &decide_treewidth, ReleaseGil());
    m.def(
        "bound_treewidth",
        [](const Graph& graph, int max_width, WidthBounds& bounds) {
            Work work(kUnlimitedWork);
            bound_treewidth(graph, max_width, work, bounds);
        },
        ReleaseGil());
    m.def("bound_pathwidth", &bound_pathwidth, ReleaseGil());
    m.def("path_of", &path_of, ReleaseGil());
    m.def("one_bag", &one_bag, ReleaseGil());
    m.def("blocks_alone", &blocks_alone, ReleaseGil());
    m.def("prefixes_alone", &prefixes_alone, ReleaseGil());
    m.def("tables_alone", &tables_alone, ReleaseGil());
}

}  // namespace courcelle
