#pragma once

#include <string>

#include "core/context.hpp"
#include "core/view.hpp"

/// Checks a caller's matrix and brings it into the layout that an algorithm works on.
namespace eigenworks {

/// A matrix as the caller holds it: row-major storage is the transpose of a column-major view.
template <Scalar T>
struct Input {
  std::string name;
  Operand<T> matrix;
};

enum class Triangle { both, lower, upper };

/// The largest real or imaginary part, or infinity if any is not finite.
template <Scalar T>
double largest_part_or_infinity(ConstView<T> A, const Context& ctx, Triangle half = Triangle::both);

/// Throws ERR_NON_FINITE, naming the first such entry in row order; otherwise returns the largest real or imaginary
/// part.
template <Scalar T>
double check_finite(const Input<T>& a, const Context& ctx);

/// Checks the part of `a` that `triangle` names, and returns its largest real or imaginary part. With `both`, throws
/// ERR_NOT_SYMMETRIC if the halves differ by more than rounding.
template <Scalar T>
double check_hermitian(const Input<T>& a, Triangle triangle, const Context& ctx);

/// Writes the Hermitian matrix that `triangle` of `a` defines into the lower triangle of `work`, with zeros above it.
/// `work` is either all zeros or the storage of `a` itself.
template <Scalar T>
void load_hermitian(Factor<T> a, Triangle triangle, View<T> work, const Context& ctx);

}  // namespace eigenworks
