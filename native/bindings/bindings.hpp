// What every file of bindings shares. Arrays cross as buffers, so that NumPy need not be imported.
#pragma once

#include <nanobind/nanobind.h>

#include <cstring>
#include <type_traits>

#include "support/vec.hpp"

namespace nb = nanobind;

namespace courcelle {

using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

void bind_graph(nb::module_ m);
void bind_formats(nb::module_ m);
void bind_decomposition(nb::module_ m);
void bind_paper(nb::module_ m);
void bind_widths(nb::module_ m);
void bind_engine(nb::module_ m);
void bind_circuit(nb::module_ m);
void bind_problems(nb::module_ m);

// Signed, and little-endian.
inline nb::bytes as_bytes(__int128 number) { return nb::bytes(&number, sizeof number); }

}  // namespace courcelle

namespace nanobind::detail {

// A Span argument takes any contiguous buffer whose items have the right size, without a copy.
template <class T>
struct type_caster<std::span<const T>> {
    NB_TYPE_CASTER(std::span<const T>, const_name("Buffer"))

    bool from_python(handle source, uint32_t, cleanup_list* cleanup) noexcept {
        PyObject* view = PyMemoryView_FromObject(source.ptr());
        if (!view) return PyErr_Clear(), false;
        cleanup->append(view);
        Py_buffer buffer;
        if (PyObject_GetBuffer(view, &buffer, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)) return PyErr_Clear(), false;
        const bool fits = buffer.itemsize == sizeof(T);
        if (fits) value = {static_cast<const T*>(buffer.buf), size_t(buffer.len) / sizeof(T)};
        PyBuffer_Release(&buffer);  // The view keeps the memory until the call ends.
        return fits;
    }
};

// A Vec of integers is returned as a memoryview.
template <class T>
requires std::is_integral_v<T>
struct type_caster<courcelle::Vec<T>> {
    NB_TYPE_CASTER(courcelle::Vec<T>, const_name("memoryview"))

    static handle from_cpp(const courcelle::Vec<T>& items, rv_policy, cleanup_list*) noexcept {
        const char* format = sizeof(T) == 1 ? "B" : sizeof(T) == 4 ? "I" : "Q";
        if (std::is_signed_v<T>) format = sizeof(T) == 1 ? "b" : sizeof(T) == 4 ? "i" : "q";
        const auto* data = reinterpret_cast<const char*>(items.data());
        const object copy = steal(PyBytes_FromStringAndSize(data, items.size() * sizeof(T)));
        const object view = steal(copy.is_valid() ? PyMemoryView_FromObject(copy.ptr()) : nullptr);
        return view.is_valid() ? PyObject_CallMethod(view.ptr(), "cast", "s", format) : nullptr;
    }
};

}  // namespace nanobind::detail
