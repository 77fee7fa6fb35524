#pragma once

#include <string>

#include "core/view.hpp"

/// OpenBLAS, held to one thread. Callers share out the work themselves.
namespace eigenworks::blas {

struct Library {
  std::string configuration;
  std::string kernel;
  bool bundled;
};

/// Stops OpenBLAS's own threading. Throws ERR_UNAVAILABLE for a build that is unsafe to call from several threads.
void initialize();
Library library();

/// C ← alpha·A·B + beta·C.
template <Scalar T>
void gemm(double alpha, Factor<T> A, Factor<T> B, double beta, View<T> C);

enum class Side { left, right };

/// B ← op(L)⁻¹·B or B·op(L)⁻¹, for a lower triangular L.
template <Scalar T>
void solve_lower(Side side, Factor<T> L, View<T> B);

}  // namespace eigenworks::blas
