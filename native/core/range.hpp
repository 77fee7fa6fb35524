#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/scalar.hpp"

namespace eigenworks {

/// The indices begin, …, end − 1.
struct Range {
  Index begin = 0;
  Index end = 0;

  constexpr Index size() const { return end - begin; }
  constexpr bool empty() const { return end <= begin; }
  constexpr Range operator+(Index offset) const { return {begin + offset, end + offset}; }
  constexpr Range operator-(Index offset) const { return {begin - offset, end - offset}; }
  constexpr bool operator==(const Range&) const = default;
};

constexpr Range intersection(Range a, Range b) {
  const Index begin = std::max(a.begin, b.begin);
  return {begin, std::max(begin, std::min(a.end, b.end))};
}

/// The least range that holds both.
constexpr Range hull(Range a, Range b) {
  return a.empty() ? b : Range{std::min(a.begin, b.begin), std::max(a.end, b.end)};
}

constexpr Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }
constexpr Index round_up(Index a, Index multiple) { return ceil_div(a, multiple) * multiple; }

/// Piece k when [0, n) is cut every `width` indices.
constexpr Range chunk(Index n, Index width, Index k) { return {std::min(n, k * width), std::min(n, (k + 1) * width)}; }

/// The piece for task k of `count` whose work grows or shrinks with their place: the last, the first, the last but one,
/// and so on. Any run of tasks then has about the same work.
constexpr Index from_both_ends(Index k, Index count) { return k % 2 == 0 ? count - 1 - k / 2 : k / 2; }

/// The usual `grain` below: the doubles in a cache line and in the widest vector, so that threads split neither.
inline constexpr Index vector_grain = 8;

/// Piece k of `count` nearly equal pieces of [0, n), cut at multiples of `grain`.
constexpr Range share(Index n, Index count, Index k, Index grain = 1) {
  const Index grains = ceil_div(n, grain);
  return {std::min(n, grains * k / count * grain), std::min(n, grains * (k + 1) / count * grain)};
}

/// Piece k of `count` column ranges that hold nearly equal parts of an n × n lower triangle.
inline Range triangle_share(Index n, Index count, Index k, Index grain = 1) {
  const auto cut = [&](Index piece) {
    const double remaining = std::sqrt(static_cast<double>(count - piece) / static_cast<double>(count));
    return std::min(n, round_up(n - static_cast<Index>(static_cast<double>(n) * remaining), grain));
  };
  return {cut(k), cut(k + 1)};
}

/// [0, n) cut before every index j > 0 for which starts_anew(j).
template <class Predicate>
std::vector<Range> split_runs(Index n, const Predicate& starts_anew) {
  std::vector<Range> runs;
  for (Index j = 0; j < n; ++j) {
    if (j == 0 || starts_anew(j)) runs.push_back({j, j});
    ++runs.back().end;
  }
  return runs;
}

/// Calls body(columns) over `cols` in pieces, backwards on odd turns. When a matrix barely exceeds the cache, a pass
/// that starts where the last one ended finds most of it still there.
template <class Body>
void to_and_fro(Range cols, Index turn, const Body& body) {
  constexpr Index width = 96;
  const Index pieces = ceil_div(cols.size(), width);
  for (Index k = 0; k < pieces; ++k) body(chunk(cols.size(), width, turn % 2 == 0 ? k : pieces - 1 - k) + cols.begin);
}

/// part / whole as a real number, for progress reports.
constexpr double ratio(Index part, Index whole) {
  return whole == 0 ? 1 : static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace eigenworks
