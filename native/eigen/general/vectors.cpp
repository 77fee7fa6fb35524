#include "eigen/general/vectors.hpp"

#include <atomic>

#include "core/scratch.hpp"
#include "dense/multiply.hpp"
#include "dense/one_norm.hpp"
#include "dense/phases.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

template <class T>
double residual_limit(View<const T> M) {
  return promised_error / 3 * static_cast<double>(M.rows) * epsilon<T> * one_norm<T>(M);
}

/// With complex vectors held as rows, their product with a real M is a real product.
template <class T>
void subtract_images(View<Complex> rows, Operand<T> M, View<Complex> out, const Context& ctx) {
  if constexpr (is_complex<T>) {
    add_product(-1, rows, M, out, ctx);
  } else {
    add_product(-1, as_real(rows), M, as_real(out), ctx);
  }
}

}  // namespace

void finish_vectors(View<Complex> V, std::span<const double> scales, bool real, std::span<const Complex> values,
                    const Context& ctx) {
  for_column_blocks(V, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      if (real && values[j].imag() < 0) continue;
      const std::span<Complex> x = V.col(j);
      for (std::size_t i = 0; i < scales.size(); ++i) x[i] *= scales[i];
      if (real && values[j].imag() == 0) {
        fix_phase(x);
        for (Complex& entry : x) entry = entry.real();
      }
      normalize(x);
      fix_phase(x);
      if (real && values[j].imag() > 0)
        std::ranges::transform(x, &V(0, j + 1), [](Complex entry) { return conjugate(entry); });
    }
  });
}

/// Checking a random combination would not do: the residuals of a cluster can cancel in it.
template <Scalar T>
bool residuals_are_small(ConstView<T> A, std::span<const Complex> values, View<const Complex> V, bool left,
                         const Context& ctx, const SecondMatrix<T>& second) {
  if (V.empty()) return true;
  const Index n = A.rows;
  const Op op = left ? Op::none : Op::transpose;
  const double limit_a = residual_limit(A), limit_b = residual_limit(second.B);
  ScratchVector<Index> distinct(ctx.scratch());  // A conjugate pair has one residual.
  for (Index j = 0; j < n; ++j) {
    if (is_complex<T> || values[j].imag() >= 0) distinct.push_back(j);
  }

  constexpr Index vectors_per_product = 60;
  std::atomic<bool> small{true};
  ctx.parallel_chunks(std::ssize(distinct), vectors_per_product, [&](Range some) {
    if (!small) return;
    const auto value = [&](Index k) { return second.scaled_value(values, distinct[some.begin + k]); };
    const Matrix<Complex> rows(some.size(), n, ctx.scratch());
    const Matrix<Complex> residuals(some.size(), n, ctx.scratch());
    const auto weigh_vectors = [&](const auto& weight, View<Complex> out) {
      for (Index k = 0; k < some.size(); ++k) {
        const std::span<const Complex> x = V.col(distinct[some.begin + k]);
        const auto factor = weight(value(k));
        for (Index i = 0; i < n; ++i) out(k, i) = factor * (left ? conjugate(x[i]) : x[i]);
      }
    };
    if (second.B.empty()) {
      weigh_vectors([](ScaledValue each) { return each.alpha; }, residuals);
    } else {
      fill(residuals, 0);
      weigh_vectors([](ScaledValue each) { return -each.alpha; }, rows);
      subtract_images<T>(rows, {second.B, op}, residuals, ctx.serial());
    }
    weigh_vectors([](ScaledValue each) { return each.beta; }, rows);
    subtract_images<T>(rows, {A, op}, residuals, ctx.serial());
    for (Index k = 0; k < some.size(); ++k) {
      const double limit = value(k).beta * limit_a + std::abs(value(k).alpha) * limit_b;
      if (!(sum_of_moduli(n, [&](Index i) { return residuals(k, i); }) <= limit)) small = false;
    }
  });
  return small;
}

#define INSTANTIATE(T)                                                                                    \
  template bool residuals_are_small<T>(ConstView<T>, std::span<const Complex>, View<const Complex>, bool, \
                                       const Context&, const SecondMatrix<T>&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
