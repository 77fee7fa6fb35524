#pragma once

#include "binding/operations/callback.hpp"
#include "binding/operations/stored.hpp"
#include "iterative/operators/probes.hpp"

namespace eigenworks::binding {

/// A matrix, or with `callback` an operator in JavaScript, of which `stored` gives only the shape.
template <Scalar T>
struct OperatorInput {
  static constexpr const char* name = "OperatorInput";
  StoredInput<T> stored;
  CallbackInput<T> callback;
  /// The epsilon of the numbers that it was given in.
  double rounding;
  /// Dense entries in place of those of `stored`, and whether products with them may be computed in floats.
  OptionalArray<float> floats;
  bool rough;
  EIGENWORKS_FIELDS(stored, callback, rounding, floats, rough)

  ScaledOperator<T> of_floats(Array<float> data, std::optional<Triangle> triangle, const Context& ctx) const {
    if constexpr (is_complex<T>) {
      throw InvalidArgument("Floats must be real.");
    } else {
      const Operand<float> A = Dense<float>{data, stored.rows, stored.cols, stored.order}.operand();
      const double factor = safe_scale<double>(stored.largest);
      const FloatProducts products = rough ? FloatProducts::in_floats : FloatProducts::in_doubles;
      return {make_float_operator(A, stored.largest, factor, triangle, products, ctx), std::ilogb(factor)};
    }
  }

  ScaledOperator<T> general(const Context& ctx) const {
    if (floats) return of_floats(*floats, std::nullopt, ctx);
    if (callback.exchange) return in_safe_range(callback.make(stored.rows, stored.cols), ctx);
    return {make_operator(stored.stored(), ctx), std::ilogb(stored.stored().factor())};
  }

  /// Throws ERR_NOT_SYMMETRIC about the argument called `label`.
  ScaledOperator<T> hermitian(const char* label, Triangle triangle, const Context& ctx) const {
    if (floats) return of_floats(*floats, triangle, ctx);
    if (!callback.exchange)
      return {make_hermitian_operator(stored.stored(), triangle, rounding, ctx, label),
              std::ilogb(stored.stored().factor())};
    ScaledOperator<T> scaled = in_safe_range(callback.make(stored.rows, stored.cols, true), ctx);
    require_hermitian_products(*scaled.A, label, ctx);
    return scaled;
  }
};

}  // namespace eigenworks::binding
