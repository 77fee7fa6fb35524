#include "blas/blas.hpp"

#include "blas/buffers.hpp"
#include "blas/symbols.hpp"

using eigenworks::Complex;

template <class T>
using Gemm = void(const char*, const char*, const int*, const int*, const int*, const T*, const T*, const int*,
                  const T*, const int*, const T*, T*, const int*);

extern "C" {
void OPENBLAS(openblas_set_num_threads)(int);
int OPENBLAS(openblas_get_num_threads)();
int OPENBLAS(openblas_get_parallel)();
char* OPENBLAS(openblas_get_config)();
char* OPENBLAS(openblas_get_corename)();
Gemm<float> OPENBLAS(sgemm_);
Gemm<double> OPENBLAS(dgemm_);
Gemm<Complex> OPENBLAS(zgemm_);
}

namespace eigenworks::blas {
namespace {

const char* letter(Op op) {
  if (op == Op::none) return "N";
  return op == Op::transpose ? "T" : "C";
}

}  // namespace

void set_threads(int count) {
  // Setting the count makes OpenBLAS take buffers of the pool for good, so it is not set again for each worker thread.
  if (OPENBLAS(openblas_get_num_threads)() != count) OPENBLAS(openblas_set_num_threads)(count);
  // The first buffer is mapped now, while no job competes for the room.
  const BufferClaim first;
}

void initialize() {
  // 0 is the serial build, which has no locks. 2 is the OpenMP build, which ignores the limit on threads of ours.
  constexpr int pthreads_build = 1;
  if (OPENBLAS(openblas_get_parallel)() != pthreads_build) {
    throw Error("ERR_UNAVAILABLE",
                "This OpenBLAS cannot be shared safely among threads. Install its pthreads build "
                "(Debian: libopenblas-pthread-dev), or rebuild eigenworks with its bundled OpenBLAS.");
  }
  set_threads(1);
}

Library library() {
#ifdef EIGENWORKS_BUNDLED_BLAS
  constexpr bool bundled = true;
#else
  constexpr bool bundled = false;
#endif
  return {OPENBLAS(openblas_get_config)(), OPENBLAS(openblas_get_corename)(), bundled};
}

template <Scalar T>
void gemm(double alpha, Factor<T> A, Factor<T> B, double beta, View<T> C) {
  if (C.empty()) return;
  const T a = alpha;
  const T b = beta;
  const BufferClaim claim;
  by_type<T>(OPENBLAS(dgemm_), OPENBLAS(zgemm_), OPENBLAS(sgemm_))(
      letter(A.op), letter(B.op), Int(C.rows), Int(C.cols), Int(A.cols()), &a, A.matrix.data,
      leading_dimension(A.matrix), B.matrix.data, leading_dimension(B.matrix), &b, C.data, leading_dimension(C));
}

template void gemm(double, Factor<float>, Factor<float>, double, View<float>);
template void gemm(double, Factor<double>, Factor<double>, double, View<double>);
template void gemm(double, Factor<Complex>, Factor<Complex>, double, View<Complex>);

}  // namespace eigenworks::blas
