#include "blas/drivers.hpp"

#include <tuple>

#include "blas/buffers.hpp"
#include "blas/symbols.hpp"
#include "core/entrywise.hpp"

using eigenworks::Complex;

// Fortran passes the length of each string after all the other arguments.
extern "C" {
void OPENBLAS(dgees_)(const char*, const char*, void*, const int*, double*, const int*, int*, double*, double*, double*,
                      const int*, double*, const int*, int*, int*, std::size_t, std::size_t);
void OPENBLAS(zgees_)(const char*, const char*, void*, const int*, Complex*, const int*, int*, Complex*, Complex*,
                      const int*, Complex*, const int*, double*, int*, int*, std::size_t, std::size_t);
void OPENBLAS(dgges_)(const char*, const char*, const char*, void*, const int*, double*, const int*, double*,
                      const int*, int*, double*, double*, double*, double*, const int*, double*, const int*, double*,
                      const int*, int*, int*, std::size_t, std::size_t, std::size_t);
void OPENBLAS(zgges_)(const char*, const char*, const char*, void*, const int*, Complex*, const int*, Complex*,
                      const int*, int*, Complex*, Complex*, Complex*, const int*, Complex*, const int*, Complex*,
                      const int*, double*, int*, int*, std::size_t, std::size_t, std::size_t);
void OPENBLAS(dgesdd_)(const char*, const int*, const int*, double*, const int*, double*, double*, const int*, double*,
                       const int*, double*, const int*, int*, int*, std::size_t);
void OPENBLAS(zgesdd_)(const char*, const int*, const int*, Complex*, const int*, double*, Complex*, const int*,
                       Complex*, const int*, Complex*, const int*, double*, int*, int*, std::size_t);
void OPENBLAS(dgesvd_)(const char*, const char*, const int*, const int*, double*, const int*, double*, double*,
                       const int*, double*, const int*, double*, const int*, int*, std::size_t, std::size_t);
void OPENBLAS(zgesvd_)(const char*, const char*, const int*, const int*, Complex*, const int*, double*, Complex*,
                       const int*, Complex*, const int*, Complex*, const int*, double*, int*, std::size_t, std::size_t);
void OPENBLAS(dsyevd_)(const char*, const char*, const int*, double*, const int*, double*, double*, const int*, int*,
                       const int*, int*, std::size_t, std::size_t);
void OPENBLAS(zheevd_)(const char*, const char*, const int*, Complex*, const int*, double*, Complex*, const int*,
                       double*, const int*, int*, const int*, int*, std::size_t, std::size_t);
void OPENBLAS(dstevd_)(const char*, const int*, double*, double*, double*, const int*, double*, const int*, int*,
                       const int*, int*, std::size_t);
}

namespace eigenworks::lapack {
namespace {

using blas::Int;
using blas::leading_dimension;

/// An array for LAPACK and its length. Sizes are computed here, because LAPACK's own arithmetic for them can overflow.
template <class T>
struct Workspace {
  explicit Workspace(Index length) : size(length), array(length) {}
  Int size;
  Buffer<T> array;
};

/// Room for the blocked reductions beyond the documented minimum, per row.
constexpr Index block_room = 128;
/// The triangular factor of a block reflector, which the routines that apply Q keep in their workspace.
constexpr Index factor_room = Index{65} * 64;

void check(int info, const char* routine) {
  if (info != 0) throw NoConvergence(std::string("LAPACK's ") + routine);
}

}  // namespace

template <Scalar T>
void hermitian_eigen(View<T> A, std::span<double> values, bool vectors) {
  const Index n = A.rows;
  const Index square = vectors ? n * n : 0;
  const char* job = vectors ? "V" : "N";
  const Workspace<T> work((is_complex<T> ? 1 : 2) * square + block_room * n + factor_room);
  const Workspace<int> integers(3 + 5 * n);
  const blas::BufferClaim claim;
  int info = 0;
  if constexpr (is_complex<T>) {
    const Workspace<double> reals(1 + 5 * n + 2 * square);
    OPENBLAS(zheevd_)(job, "L", Int(n), A.data, leading_dimension(A), values.data(), work.array.data(), work.size,
                      reals.array.data(), reals.size, integers.array.data(), integers.size, &info, 1, 1);
  } else {
    OPENBLAS(dsyevd_)(job, "L", Int(n), A.data, leading_dimension(A), values.data(), work.array.data(), work.size,
                      integers.array.data(), integers.size, &info, 1, 1);
  }
  check(info, "symmetric eigensolver");
}

void tridiagonal_eigen(std::span<double> d, std::span<double> e, View<double> Z) {
  const Index n = std::ssize(d);
  const Workspace<double> work(1 + 4 * n + Z.rows * n);
  const Workspace<int> integers(3 + 5 * n);
  const blas::BufferClaim claim;
  int info = 0;
  OPENBLAS(dstevd_)(Z.empty() ? "N" : "V", Int(n), d.data(), e.data(), Z.data, leading_dimension(Z), work.array.data(),
                    work.size, integers.array.data(), integers.size, &info, 1);
  check(info, "tridiagonal eigensolver");
}

template <Scalar T>
void singular_values(ConstView<T> A, std::span<double> values, View<T> U, View<T> Vh) {
  const Int m = A.rows;
  const Int n = A.cols;
  const Index square = U.cols == 0 ? 0 : A.cols * A.cols;
  const char* job = U.cols == 0 ? "N" : (U.cols > A.cols ? "A" : "S");
  const Workspace<T> work(4 * square + block_room * (std::max(U.cols, std::min(A.rows, 2 * A.cols)) + A.cols) + A.rows +
                          factor_room);
  const Workspace<double> reals(is_complex<T> ? 7 * A.cols + 7 * square : 0);
  const Workspace<int> integers(8 * A.cols);
  const blas::BufferClaim claim;
  int info = 1;
  for (const bool divide : {true, false}) {
    if (info == 0) break;
    const Matrix<T> W = copy_of(A);
    const auto run = [&](auto routine, auto jobs, auto... rest) {
      const auto call = [&](auto... letters) {
        routine(letters..., m, n, W.data, leading_dimension(W), values.data(), U.data, leading_dimension(U), Vh.data,
                leading_dimension(Vh), work.array.data(), work.size, rest...);
      };
      std::apply(call, jobs);
    };
    if constexpr (is_complex<T>) {
      if (divide) run(OPENBLAS(zgesdd_), std::tuple(job), reals.array.data(), integers.array.data(), &info, 1);
      if (!divide) run(OPENBLAS(zgesvd_), std::tuple(job, job), reals.array.data(), &info, 1, 1);
    } else {
      if (divide) run(OPENBLAS(dgesdd_), std::tuple(job), integers.array.data(), &info, 1);
      if (!divide) run(OPENBLAS(dgesvd_), std::tuple(job, job), &info, 1, 1);
    }
  }
  check(info, "SVD");
}

template <Scalar T>
void schur(View<T> A, View<T> Z) {
  const Index n = A.rows;
  const char* job = Z.empty() ? "N" : "V";
  const Workspace<T> work(block_room * n + factor_room);
  const Buffer<T> values(n);
  const Buffer<double> reals(n);
  int sorted = 0;
  const blas::BufferClaim claim;
  int info = 0;
  if constexpr (is_complex<T>) {
    OPENBLAS(zgees_)(job, "N", nullptr, Int(n), A.data, leading_dimension(A), &sorted, values.data(), Z.data,
                     leading_dimension(Z), work.array.data(), work.size, reals.data(), nullptr, &info, 1, 1);
  } else {
    OPENBLAS(dgees_)(job, "N", nullptr, Int(n), A.data, leading_dimension(A), &sorted, values.data(), reals.data(),
                     Z.data, leading_dimension(Z), work.array.data(), work.size, nullptr, &info, 1, 1);
  }
  check(info, "Schur decomposition");
}

template <Scalar T>
void generalized_schur(View<T> A, View<T> B, View<T> Q, View<T> Z) {
  const Index n = A.rows;
  const Workspace<T> work(block_room * n + factor_room);
  const Buffer<T> alpha(n), beta(n);
  const Buffer<double> reals(8 * n);
  int sorted = 0;
  const blas::BufferClaim claim;
  int info = 0;
  if constexpr (is_complex<T>) {
    OPENBLAS(zgges_)("V", "V", "N", nullptr, Int(n), A.data, leading_dimension(A), B.data, leading_dimension(B),
                     &sorted, alpha.data(), beta.data(), Q.data, leading_dimension(Q), Z.data, leading_dimension(Z),
                     work.array.data(), work.size, reals.data(), nullptr, &info, 1, 1, 1);
  } else {
    OPENBLAS(dgges_)("V", "V", "N", nullptr, Int(n), A.data, leading_dimension(A), B.data, leading_dimension(B),
                     &sorted, alpha.data(), reals.data(), beta.data(), Q.data, leading_dimension(Q), Z.data,
                     leading_dimension(Z), work.array.data(), work.size, nullptr, &info, 1, 1, 1);
  }
  check(info, "generalized Schur decomposition");
}

template void generalized_schur(View<double>, View<double>, View<double>, View<double>);
template void generalized_schur(View<Complex>, View<Complex>, View<Complex>, View<Complex>);
template void schur(View<double>, View<double>);
template void schur(View<Complex>, View<Complex>);
template void singular_values(ConstView<double>, std::span<double>, View<double>, View<double>);
template void singular_values(ConstView<Complex>, std::span<double>, View<Complex>, View<Complex>);
template void hermitian_eigen(View<double>, std::span<double>, bool);
template void hermitian_eigen(View<Complex>, std::span<double>, bool);

}  // namespace eigenworks::lapack
