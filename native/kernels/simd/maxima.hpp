#pragma once

#include "kernels/simd/vector.hpp"

// The largest magnitudes in a matrix, by which it is checked and scaled.

namespace eigenworks::kernels {
namespace {

inline Vec larger(Vec a, Vec b) { return a > b ? a : b; }

template <Index Distance = width / 2>
inline Number largest_lane(Vec v) {
  if constexpr (Distance == 0) {
    return v[0];
  } else {
    return largest_lane<Distance / 2>(larger(v, exchange<Distance>(v)));
  }
}

EIGENWORKS_KERNEL double checked_maximum(const Number* x, Index count) {
  constexpr Index chains = 4;
  Vec tops[chains] = {}, poisons[chains] = {};  // x·0 is NaN just when x is not finite
  const auto take = [&](auto k, Vec v) {
    tops[k] = larger(magnitude(v), tops[k]);
    poisons[k] += v * 0;
  };
  Index i = 0;
  for (; i + chains * width <= count; i += chains * width)
    unrolled<chains>([&](auto k) { take(k, load(x + i + k * width)); });
  for_vectors<Number>(i, count, [&](Index at, auto part) { take(0, part.load(x + at)); });
  if (sum(poisons[0] + poisons[1] + (poisons[2] + poisons[3])) != 0) return infinity;
  return largest_lane(larger(larger(tops[0], tops[1]), larger(tops[2], tops[3])));
}

EIGENWORKS_KERNEL void weighted_maxima(const WeightedMaxima<Number>& task) {
  const View<const Number> M = task.A;
  const Number *by_row = task.row_weights, *by_column = task.column_weights;
  Number *of_rows = task.row_maxima, *of_columns = task.column_maxima;
  for_groups<4>(M.cols, [&](Index j, auto count) {
    Vec tops[+count] = {}, weights[+count];
    unrolled<count>([&](auto c) { weights[c] = splat(by_column[j + c]); });
    for_vectors<Number>(0, M.rows, [&](Index i, auto part) {
      const Vec weight = part.load(by_row + i);
      Vec top = part.load(of_rows + i);
      unrolled<count>([&](auto c) {
        const Vec size = magnitude(part.load(&M(i, j + c)));
        tops[c] = larger(size * weight, tops[c]);
        top = larger(size * weights[c], top);
      });
      part.store(of_rows + i, top);
    });
    unrolled<count>([&](auto c) { of_columns[j + c] = largest_lane(tops[c]); });
  });
}

}  // namespace
}  // namespace eigenworks::kernels
