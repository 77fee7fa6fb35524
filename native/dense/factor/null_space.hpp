#pragma once

#include "core/memory.hpp"
#include "core/runtime/context.hpp"

/// Whether a square matrix is singular to working precision, and in which directions. Its entries are not far from 1.
namespace eigenworks {

/// A singular value of M up to this is lost in the rounding of its entries.
template <Scalar T>
double rounding_level(ConstView<T> M);

/// A unit vector u for which ‖uᴴR‖ is nearly least, and that norm.
template <Scalar T>
struct WeakestRow {
  Buffer<T> u;
  double norm;
};

/// For the upper triangle of R, by inverse iteration.
template <Scalar T>
WeakestRow<T> weakest_row(ConstView<T> R, const Context& ctx);

/// Fills W with a unitary matrix whose leading columns M takes nearly to zero, and returns their number. They are
/// offered to `is_negligible` weakest first, each by the squared length of its image.
template <Scalar T>
Index put_null_space_first(ConstView<T> M, View<T> W, FunctionRef<bool(double)> is_negligible, const Context& ctx);

}  // namespace eigenworks
