#include "formats/graph6.hpp"

#include <algorithm>
#include <bit>

namespace courcelle {
namespace {

constexpr u8 kLowest = '?', kHighest = '~';  // Each character holds six bits, the highest first.

u64 take_size(Span<u8>& text) {
    size_t marks = 0;
    while (marks < 2 && marks < text.size() && text[marks] == kHighest) ++marks;
    const size_t length = marks ? 4 * marks : 1;
    if (text.size() < length) throw BadInput("the line ends within the number of vertices");
    u64 n = 0;
    for (size_t i = marks; i < length; ++i) n = n << 6 | u64(text[i] - kLowest);
    text = text.subspan(length);
    return n;
}

// The upper triangle column by column, or for a digraph the whole matrix row by row.
void read_matrix(Span<u8> text, u64 n, bool whole, Vec<Vertex>& ends) {
    const u64 bits = whole ? n * n : n * (n - 1) / 2, needed = (bits + 5) / 6;
    if (text.size() != needed)
        throw BadInput("a graph on " + std::to_string(n) + " vertices takes " + std::to_string(needed) +
                       " characters after its size, but the line has " + std::to_string(text.size()));
    Ticker ticker;
    u64 v = 0, start = 0;  // The bits of v's column begin at `start`.
    for (size_t i = 0; i < text.size(); ++i) {
        ticker.tick();
        for (unsigned six = text[i] - kLowest; six; six ^= std::bit_floor(six)) {
            const u64 bit = 6 * i + 6 - std::bit_width(six);
            if (bit >= bits) throw BadInput("the padding bits at the end of the line are not zero");
            while (bit >= start + (whole ? n : v)) start += whole ? n : v, ++v;
            const Vertex other = Vertex(bit - start);
            ends.push_back(whole ? Vertex(v) : other), ends.push_back(whole ? other : Vertex(v));
        }
    }
}

// Pairs of one bit, which advances the current vertex v, and a vertex: a jump ahead, or v's neighbour.
void read_sparse(Span<u8> text, u64 n, Vec<Vertex>& ends) {
    const unsigned width = n > 1 ? unsigned(std::bit_width(n - 1)) : 0;
    Ticker ticker;
    u64 v = 0, held = 0;
    unsigned count = 0;
    for (size_t i = 0; i < text.size(); ++i) {
        ticker.tick();
        held = held << 6 | u64(text[i] - kLowest), count += 6;
        while (count > width) {
            count -= width + 1;
            const u64 x = held >> count & ((u64{1} << width) - 1);
            v += held >> (count + width) & 1;
            if (x > v) v = x;
            else if (v < n) ends.push_back(Vertex(x)), ends.push_back(Vertex(v));
            if (v < n) continue;
            if (i + 1 == text.size()) return;  // Padding.
            throw BadInput("an edge has an end outside the graph's " + std::to_string(n) + " vertices");
        }
    }
}

}  // namespace

u32 decode_graph6(Span<u8> line, u32 max_vertices, Vec<Vertex>& ends) {
    const u8 mark = line.empty() ? 0 : line[0];
    if (mark == ';') throw BadInput("incremental sparse6 is not read; convert the file with nauty's copyg -s");
    Span<u8> text = line.subspan(mark == ':' || mark == '&');
    const auto bad = std::ranges::find_if(text, [](u8 c) { return c < kLowest || c > kHighest; });
    if (bad != text.end())
        throw BadInput("the character in column " + std::to_string(&*bad - line.data() + 1) +
                       " is not one of graph6's, which run from '?' to '~'");
    const u64 n = take_size(text);
    if (n > max_vertices)
        throw BadInput(std::to_string(n) + " vertices are more than the limit of " + std::to_string(max_vertices));
    ends.reserve(128);
    if (mark == ':') read_sparse(text, n, ends);
    else read_matrix(text, n, mark == '&', ends);
    return u32(n);
}

}  // namespace courcelle
