#include <nanobind/stl/optional.h>

#include <utility>

#include "bindings/bindings.hpp"
#include "decomposer/decomposer.hpp"
#include "decomposition/bounds.hpp"
#include "decomposition/cost.hpp"
#include "decomposition/reductions.hpp"
#include "decomposition/validation.hpp"
#include "formats/td.hpp"

namespace courcelle {
namespace {

// The general translation of LimitReached would lose the width.
template <class Search>
auto search_or_raise(Search search) {
    try {
        const nb::gil_scoped_release unlocked;
        return search();
    } catch (const TooMuchFill& limit) {
        const nb::object type = nb::module_::import_("courcelle.errors").attr("LimitExceeded");
        const nb::object error = type(limit.what(), limit.resource);
        error.attr("width") = limit.width;
        PyErr_SetObject(type.ptr(), error.ptr());
        throw nb::python_error();
    }
}

nb::object tree_or_flaw(const Graph& graph, Span<u32> starts, Span<Vertex> items, Span<u32> ends) {
    try {
        TreeDecomposition tree = (nb::gil_scoped_release(), validated(graph, starts, items, ends));
        return nb::cast(std::move(tree));
    } catch (const Flaw& flaw) {
        return nb::make_tuple(flaw.kind, flaw.subject, flaw.first, flaw.second);
    }
}

}  // namespace

void bind_decomposition(nb::module_ m) {
    nb::class_<Elimination>(m, "Elimination")
        .def_ro("width", &Elimination::width)
        .def_ro("order", &Elimination::order)
        .def_ro("is_edge", &Elimination::is_edge)
        .def_prop_ro("later_starts", [](const Elimination& self) { return self.later.starts; })
        .def_prop_ro("later_items", [](const Elimination& self) { return self.later.items; });
    nb::class_<TreeDecomposition>(m, "TreeDecomposition")
        .def("__len__", &TreeDecomposition::size)
        .def_prop_ro("width", &TreeDecomposition::width)
        .def_ro("parent", &TreeDecomposition::parent)
        .def_prop_ro("bag_starts", [](const TreeDecomposition& tree) { return tree.bags.starts; })
        .def_prop_ro("bag_items", [](const TreeDecomposition& tree) { return tree.bags.items; });
    nb::class_<Reduction>(m, "Reduction").def_ro("kernel", &Reduction::kernel).def_ro("lower", &Reduction::lower);
    nb::class_<TdFile>(m, "TdFile")
        .def_prop_ro("bag_starts", [](const TdFile& file) { return file.bags.starts; })
        .def_prop_ro("bag_items", [](const TdFile& file) { return file.bags.items; })
        .def_ro("ends", &TdFile::ends)
        .def_ro("bag_lines", &TdFile::bag_lines)
        .def_ro("edge_lines", &TdFile::edge_lines)
        .def_ro("blank_lines", &TdFile::blank_lines);

    m.def("validated", &tree_or_flaw);
    m.def("parse_td", &parse_td, ReleaseGil());
    m.def("format_td", &format_td, ReleaseGil());
    m.def(
        "width_of", [](const Graph& graph, Span<Vertex> order) { return measure_fill(graph, order).width; },
        ReleaseGil());
    m.def("eliminate", &eliminate, ReleaseGil());
    m.def("tree_of", &tree_of, ReleaseGil());
    m.def("order_of", &order_of, ReleaseGil());
    m.def("reduce", &reduce, ReleaseGil());
    m.def("unbeaten_sweep", &unbeaten_sweep, ReleaseGil());
    m.def("kernel_order", [](Reduction& reduction, double growth) {
        return search_or_raise([&] { return kernel_order(reduction, growth); });
    });
    m.def(
        "finish",
        [](const Graph& graph, Reduction& reduction, Span<Vertex> order) {
            if (reduction.prefix.size() + reduction.kernel.n() != graph.n())
                throw BadInput("the reduction is not this graph's");
            return finish(graph, std::exchange(reduction, {}), order);
        },
        ReleaseGil());
    m.def(
        "decompose",
        [](const Graph& graph, double growth, bool quick) {
            return search_or_raise([&] { return decompose(graph, growth, quick); });
        },
        nb::arg(), nb::arg(), nb::arg("quick") = false);
    m.def(
        "predicted_cost",
        [](const Elimination& elimination, double growth) { return predicted_cost(elimination, CostModel(growth)); },
        ReleaseGil());
    m.def("lower_bound", [](const Graph& graph, int enough) {
        const LowerBound bound = (nb::gil_scoped_release(), lower_bound(graph, enough));
        return nb::make_tuple(bound.width, bound.reason.c_str());
    });
}

}  // namespace courcelle
