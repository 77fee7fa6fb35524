#pragma once

#include <span>

#include "kernels/dispatch.hpp"

/// Vector and matrix-vector operations on views, through the active kernels. See table.hpp for what each computes.
namespace eigenworks {

template <Scalar T>
void dot_columns(ConstView<T> A, ConstSpan<T> x, std::span<T> y) {
  kernels::active().dense<T>().dot_columns(A, x.data(), y.data());
}

template <Scalar T>
void add_columns(ConstView<T> A, ConstSpan<T> x, std::span<T> y) {
  kernels::active().dense<T>().add_columns(A, x.data(), y.data());
}

template <Scalar T>
void add_outer(View<T> A, ConstSpan<T> x, ConstSpan<T> y) {
  kernels::active().dense<T>().add_outer(A, x.data(), y.data());
}

template <Scalar T>
void add_hermitian_columns(ConstView<T> A, ConstSpan<T> x, std::span<T> y) {
  kernels::active().dense<T>().add_hermitian_columns(A, x.data(), y.data());
}

template <Scalar T>
void add_two_outers(const kernels::TwoOuters<T>& update) {
  kernels::active().dense<T>().add_two_outers(update);
}

/// xᴴy.
template <class X, class T = std::remove_const_t<X>>
T dot(std::span<X> x, ConstSpan<T> y) {
  T result;
  dot_columns<T>(as_column(x), y, {&result, 1});
  return result;
}

/// y += alpha·x.
template <Scalar T>
void add_multiple(std::type_identity_t<T> alpha, ConstSpan<T> x, std::span<T> y) {
  add_columns<T>(as_column(x), {&alpha, 1}, y);
}

/// ‖x‖², with no care for overflow or underflow.
template <class X>
double norm_squared(std::span<X> x) {
  const std::span<const double> reals = as_real(as_column(x)).col(0);
  return dot(reals, reals);
}

}  // namespace eigenworks
