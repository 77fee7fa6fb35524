#pragma once

#include <memory>
#include <optional>
#include <variant>

#include "dense/load.hpp"
#include "iterative/operators/linear_operator.hpp"

namespace eigenworks {

/// A matrix as the caller holds it, and its largest real or imaginary part.
template <Scalar T>
struct Stored {
  std::variant<Operand<T>, SparseView<T>> matrix;
  double largest;

  Index rows() const { return matrix.index() == 0 ? std::get<0>(matrix).rows() : std::get<1>(matrix).rows; }
  Index cols() const { return matrix.index() == 0 ? std::get<0>(matrix).cols() : std::get<1>(matrix).cols; }
  /// The power of two by which its operator is multiplied, so that products with AᴴA stay in range.
  double factor() const { return safe_scale<T>(largest); }
};

/// The operator of factor·A. A dense matrix that is nearly all zeros is compressed.
template <Scalar T>
std::unique_ptr<LinearOperator<T>> make_operator(const Stored<T>& a, const Context& ctx);

/// The same for the Hermitian matrix that `triangle` of A defines. With `both`, a dense A has been checked already,
/// and a sparse one gets ERR_NOT_SYMMETRIC if its halves differ by more than `rounding` explains.
template <Scalar T>
std::unique_ptr<LinearOperator<T>> make_hermitian_operator(const Stored<T>& a, Triangle triangle, double rounding,
                                                           const Context& ctx, const char* name = "a");

/// What a product with a matrix of floats is computed in.
enum class FloatProducts { in_doubles, in_floats };

/// The operator of factor·A for dense floats, which stay as they are. With a `triangle`, it is that of the symmetric
/// matrix which this defines. Products in floats are twice as fast, but too rough for a test of convergence.
std::unique_ptr<LinearOperator<double>> make_float_operator(Operand<float> A, double largest, double factor,
                                                            std::optional<Triangle> triangle, FloatProducts products,
                                                            const Context& ctx);

}  // namespace eigenworks
