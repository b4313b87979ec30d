#include "graph/graph.hpp"

#include "bindings/bindings.hpp"
#include "graph/rows.hpp"

namespace courcelle {

void bind_graph(nb::module_ m) {
    nb::class_<Graph>(m, "Graph")
        .def(nb::init<u32, Span<Vertex>>(), ReleaseGil())
        .def_prop_ro("n", &Graph::n)
        .def_prop_ro("m", &Graph::m)
        .def_prop_ro("dropped_loops", &Graph::dropped_loops)
        .def("degrees",
             [](const Graph& graph) {
                 Vec<u32> degrees(graph.n());
                 for (Vertex v = 0; v < graph.n(); ++v) degrees[v] = graph.degree(v);
                 return degrees;
             })
        .def("edges", &Graph::edges, ReleaseGil())
        .def("induced", &Graph::induced, ReleaseGil())
        .def("neighbours",
             [](const Graph& graph, Vertex v) {
                 if (v >= graph.n()) throw nb::index_error();
                 return Vec<Vertex>(graph.neighbours(v).begin(), graph.neighbours(v).end());
             })
        .def(
            "edge_ids",
            [](const Graph& graph, Span<Vertex> ends) {
                const EdgeIds id_of(graph);
                Vec<u32> ids(ends.size() / 2);
                for (size_t i = 0; i < ids.size(); ++i) ids[i] = id_of(ends[2 * i], ends[2 * i + 1]);
                return ids;
            },
            ReleaseGil())
        .def("merge_rows", [](const Graph& graph, Span<Vertex> rows, bool directed) {
            const MergedRows merged = (nb::gil_scoped_release(), merge_rows(graph, rows, directed));
            return nb::make_tuple(merged.edge_of_row, merged.first_row, merged.arcs);
        });
    m.def("seems_symmetric", &seems_symmetric, ReleaseGil());
}

}  // namespace courcelle
