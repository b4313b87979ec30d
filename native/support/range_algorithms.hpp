// The range algorithms that we use, for libc++ before version 16, which lacks them. The build puts this
// before every file; with any other library it is empty.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <span>

#ifndef __cpp_lib_ranges
namespace std::ranges {

auto by_key(auto less, auto key) {
    return [=](const auto& a, const auto& b) { return less(std::invoke(key, a), std::invoke(key, b)); };
}

#define COURCELLE_PLAIN(name)                                                                        \
    auto name(auto&& range, auto&&... rest) {                                                        \
        return std::name(std::begin(range), std::end(range), std::forward<decltype(rest)>(rest)...); \
    }
#define COURCELLE_ORDERED(name)                                                  \
    template <class Less = std::less<>, class Key = std::identity>               \
    auto name(auto&& range, Less less = {}, Key key = {}) {                      \
        return std::name(std::begin(range), std::end(range), by_key(less, key)); \
    }
#define COURCELLE_PAIRED(name)                                                             \
    auto name(auto&& a, auto&& b, auto... rest) {                                          \
        return std::name(std::begin(a), std::end(a), std::begin(b), std::end(b), rest...); \
    }
// clang-format off
COURCELLE_PLAIN(all_of) COURCELLE_PLAIN(any_of) COURCELLE_PLAIN(none_of) COURCELLE_PLAIN(binary_search)
COURCELLE_PLAIN(copy) COURCELLE_PLAIN(count) COURCELLE_PLAIN(count_if) COURCELLE_PLAIN(fill)
COURCELLE_PLAIN(find) COURCELLE_PLAIN(find_if) COURCELLE_PLAIN(for_each) COURCELLE_PLAIN(replace_if)
COURCELLE_PLAIN(reverse) COURCELLE_PLAIN(shuffle)
COURCELLE_ORDERED(sort) COURCELLE_ORDERED(stable_sort) COURCELLE_ORDERED(is_sorted) COURCELLE_ORDERED(min_element)
COURCELLE_ORDERED(max_element) COURCELLE_ORDERED(push_heap) COURCELLE_ORDERED(pop_heap)
COURCELLE_PAIRED(equal) COURCELLE_PAIRED(includes) COURCELLE_PAIRED(lexicographical_compare) COURCELLE_PAIRED(set_union)
// clang-format on
#undef COURCELLE_PLAIN
#undef COURCELLE_ORDERED
#undef COURCELLE_PAIRED

                            template <class Less = std::less<>, class Key = std::identity>
                            auto min(auto&& range, Less less = {}, Key key = {}) {
    return *ranges::min_element(range, less, key);
}

template <class Less = std::less<>, class Key = std::identity>
auto max(auto&& range, Less less = {}, Key key = {}) {
    return *ranges::max_element(range, less, key);
}

template <std::random_access_iterator Iterator, class Less = std::less<>, class Key = std::identity>
void sort(Iterator first, Iterator last, Less less = {}, Key key = {}) {
    std::sort(first, last, by_key(less, key));
}

void nth_element(auto&& range, auto nth) { std::nth_element(std::begin(range), nth, std::end(range)); }

template <class Less = std::less<>, class Key = std::identity>
auto lower_bound(auto&& range, const auto& value, Less less = {}, Key key = {}) {
    const auto is_before = [&](const auto& item) { return less(std::invoke(key, item), value); };
    return std::partition_point(std::begin(range), std::end(range), is_before);
}

template <class Less = std::less<>, class Key = std::identity>
auto upper_bound(auto&& range, const auto& value, Less less = {}, Key key = {}) {
    const auto is_not_after = [&](const auto& item) { return !less(value, std::invoke(key, item)); };
    return std::partition_point(std::begin(range), std::end(range), is_not_after);
}

template <class Iterator>
struct Subrange {
    Iterator first, last;

    Iterator begin() const { return first; }
    Iterator end() const { return last; }
    size_t size() const { return last - first; }
    bool empty() const { return first == last; }
};

template <class Less = std::less<>, class Key = std::identity>
auto equal_range(auto&& range, const auto& value, Less less = {}, Key key = {}) {
    const auto first = ranges::lower_bound(range, value, less, key);
    return std::span(std::to_address(first), ranges::upper_bound(range, value, less, key) - first);
}

template <class Equal = std::equal_to<>, class Key = std::identity>
auto unique(auto&& range, Equal equal = {}, Key key = {}) {
    const auto last = std::end(range);
    return Subrange<decltype(std::end(range))>{std::unique(std::begin(range), last, by_key(equal, key)), last};
}

}  // namespace std::ranges

namespace std::views {

auto reverse(auto& range) {
    return ranges::Subrange<decltype(std::rbegin(range))>{std::rbegin(range), std::rend(range)};
}

}  // namespace std::views
#endif
