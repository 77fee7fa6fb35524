#pragma once

#include "svd/bidiagonal/qr_iteration.hpp"

namespace eigenworks {

struct BidiagonalDcTuning {
  /// Blocks up to this order, at least 2, go to the QR iteration.
  Index leaf = 20;
  BidiagonalQrTuning leaves;
};

/// B = U·diag(d)·Vᵀ by Gu and Eisenstat's divide and conquer, for a B whose largest entry is near 1.
/// On return d descends and e is destroyed. Empty U and V give the values alone, in O(n) memory.
/// Throws NoConvergence.
template <std::floating_point Entry = double>
void bidiagonal_divide_and_conquer(Bidiagonal B, View<Entry> U, View<Entry> V, const Context& ctx,
                                   const BidiagonalDcTuning& tuning = {});

}  // namespace eigenworks
