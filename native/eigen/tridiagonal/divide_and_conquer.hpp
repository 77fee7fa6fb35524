#pragma once

#include "eigen/tridiagonal/subset.hpp"
#include "eigen/tridiagonal/tridiagonal.hpp"

namespace eigenworks {

struct DivideAndConquerTuning {
  /// Blocks up to this order go to the QR iteration.
  Index leaf = 24;
};

/// Cuppen's divide and conquer with Gu and Eisenstat's vectors, for a T whose largest entry is near 1. T is destroyed.
/// Values alone take O(n²) time and O(n) memory. A subset shortens the last merge, which is most of the work.
template <std::floating_point Entry = double>
Eigenpairs<Entry> tridiagonal_divide_and_conquer(Tridiagonal T, const Request<Entry>& request, const Context& ctx,
                                                 const DivideAndConquerTuning& tuning = {});

}  // namespace eigenworks
