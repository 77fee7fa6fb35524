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

/// Stops OpenBLAS's own threading. Throws ERR_UNAVAILABLE for a build that is unsafe to call from several threads,
/// and std::bad_alloc if OpenBLAS has no room to work in.
void initialize();
/// For a program in which OpenBLAS has the only threads.
void set_threads(int count);
Library library();

/// C ← alpha·A·B + beta·C.
template <Scalar T>
void gemm(double alpha, Factor<T> A, Factor<T> B, double beta, View<T> C);

}  // namespace eigenworks::blas
