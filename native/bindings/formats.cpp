#include <nanobind/stl/string.h>
#include <unistd.h>

#include <algorithm>

#include "bindings/bindings.hpp"
#include "formats/edge_scanner.hpp"
#include "formats/graph6.hpp"
#include "support/parallel.hpp"

namespace courcelle {
namespace {

// Straight into a bytes object on huge pages: with small ones, faults cost more than parsing the text does.
nb::object read_file(int descriptor, size_t size) {
    constexpr size_t kPiece = size_t{1} << 22;
    reserve_memory(size);
    nb::object data = nb::steal(PyBytes_FromStringAndSize(nullptr, Py_ssize_t(size)));
    if (!data.is_valid()) throw nb::python_error();
    char* const bytes = PyBytes_AsString(data.ptr());
    std::atomic<bool> whole{true};
    {
        nb::gil_scoped_release released;
        if (size >= kPiece) advise_huge_pages(bytes, size);
        parallel_for(u32((size + kPiece - 1) / kPiece), 2, [&](u32 piece) {
            const size_t start = piece * kPiece, length = std::min(kPiece, size - start);
            if (pread(descriptor, bytes + start, length, off_t(start)) != ssize_t(length)) whole = false;
        });
    }
    return whole ? data : nb::none();
}

}  // namespace

void bind_formats(nb::module_ m) {
    using namespace nb::literals;
    nb::class_<EdgeScanner>(m, "EdgeScanner")
        .def(
            "__init__",
            [](EdgeScanner* self, std::string prefixes, std::string comments, char separator, u64 first, u64 end,
               bool bare, bool bare_rest, bool padded) {
                new (self) EdgeScanner({prefixes, comments, separator, first, end, bare, bare_rest, padded});
            },
            "prefixes"_a = "", "comments"_a = "", "separator"_a = ' ', "first"_a = 0, "end"_a = kNone, "bare"_a = true,
            "bare_rest"_a = true, "padded"_a = true)
        .def("scan", &EdgeScanner::scan, ReleaseGil())
        .def("renumber", &EdgeScanner::renumber, ReleaseGil())
        .def("graph", &EdgeScanner::graph, ReleaseGil())
        .def_prop_ro("line", &EdgeScanner::line)
        .def_prop_ro("blank_lines", &EdgeScanner::blank_lines)
        .def_prop_ro("rows", &EdgeScanner::rows)
        .def("ends", &EdgeScanner::ends)
        .def("lines", &EdgeScanner::lines)
        .def("rests", [](const EdgeScanner& self) { return nb::bytes(self.rests().data(), self.rests().size()); });

    m.def("decode_graph6", [](const nb::bytes& line, u32 max_vertices) {
        Vec<Vertex> ends;  // For a short line, which is quicker than giving up the GIL.
        const u32 n = decode_graph6({static_cast<const u8*>(line.data()), line.size()}, max_vertices, ends);
        return Graph(n, ends);
    });
    m.def("decode_rows", [](Span<u8> line, u32 max_vertices) {
        Vec<Vertex> ends;
        const u32 n = (nb::gil_scoped_release(), decode_graph6(line, max_vertices, ends));
        return nb::make_tuple(n, ends);
    });
    m.def("read_file", &read_file);
    // Asking how much memory is in use opens a file, which is not worth it for a small block.
    m.def("reserve_memory", [](size_t bytes) { reserve_memory(bytes < Allocator<u8>::kLarge ? 0 : bytes); });
}

}  // namespace courcelle
