// The Hermitian eigenproblem and the SVD.
#include "dense/phases.hpp"
#include "mpi/checks.hpp"
#include "mpi/problems.hpp"

namespace eigenworks::cluster {

namespace {

/// The unit numbers that make each column's leading entry real and positive, by the rule of `fix_phase`.
template <class T>
Buffer<T> fix_column_phases(const Distributed<T>& V) {
  const Buffer<double> largest = V.column_maxima([](Index, Index, T x) { return abs_squared(x); });
  const Buffer<double> from_end = V.column_maxima(
      [&](Index i, Index j, T x) { return abs_squared(x) >= phase_tie<T> * largest[j] ? V.rows - i : 0; });
  const auto leads = [&](Index i, Index j) { return static_cast<double>(V.rows - i) == from_end[j]; };
  Buffer<T> phases(V.cols, T(0));
  V.for_each([&](Index i, Index j, T x) {
    if (leads(i, j)) phases[j] = conjugate(x) / std::abs(x);
  });
  V.grid->template sum<T>(phases);
  V.for_each([&](Index i, Index j, T& x) { x = leads(i, j) ? std::abs(x) : x * phases[j]; });
  return phases;
}

/// The lower triangle of the Hermitian matrix that `triangle` of the file defines.
template <class T>
Distributed<T> read_hermitian(const ArrayFile& file, const std::string& triangle, const Grid& grid) {
  Distributed<T> A = file.read<T>(grid);
  FirstFault fault;
  A.for_each([&](Index i, Index j, T& x) {
    if (i != j && triangle == (i < j ? "lower" : "upper")) x = 0;
    fault.check_finite(file.name, i, j, x);
  });
  fault.raise(grid);
  Distributed<T> mirror = adjoint_of(A);
  const double tolerance = triangle == "both" ? asymmetry_tolerance<T>(A.rows, A.largest(), file.rounding()) : infinity;
  A.for_each([&](Index i, Index j, T& x) {
    const T image = mirror.local.data[&x - A.local.data];
    if (i <= j && largest_part(x - image) > tolerance)
      fault.note(i, j, [&] { return not_hermitian<T>(file.name, {x, i, j}, conjugate(image)); });
    if (triangle == "upper" ? i > j : i < j) x = image;
    if (i == j) x = std::real(x);
  });
  fault.raise(grid);
  return A;
}

}  // namespace

template <Scalar T>
void run_eigh(Request& request) {
  const bool with_vectors = request.flag();
  const std::string triangle = request.word();
  const ArrayFile a(request);
  const ArrayFile values_file(request);
  const Index n = a.rows;
  const Grid grid = Grid::for_matrix(n, n, request.block);
  if (!grid.active() || n == 0) return;
  if (with_vectors) require_eigenvector_workspace<T>(grid, n);
  grid.require_memory((with_vectors ? 4.0 : 2.0) * parts<T> * n * n);
  const Distributed<T> A = read_hermitian<T>(a, triangle, grid);
  const double factor = normalize(A);

  tell_progress("scalapack", 0.1);
  Buffer<double> values;
  if (with_vectors) {
    const ResidualProbe<T> probe(A);
    const Distributed<T> Z(grid, n, n);
    values = hermitian_eigenvalues(A, &Z);
    probe.require(Z, values, Z);
    tell_progress("writing", 0.95);
    fix_column_phases(Z);
    ArrayFile(request).write(Z);
  } else {
    values = hermitian_eigenvalues<T>(A, nullptr);
  }
  scale(values, 1 / factor);
  values_file.write(grid, values);
}

template <Scalar T>
void run_svd(Request& request) {
  const bool with_vectors = request.flag();
  const ArrayFile a(request);
  const ArrayFile values_file(request);
  const bool wide = a.rows < a.cols;
  const auto [n, m] = std::minmax(a.rows, a.cols);
  const Grid grid = Grid::for_matrix(m, n, request.block);
  if (!grid.active() || n == 0) return;
  require_svd_workspace(grid, m, n, with_vectors);
  grid.require_memory((with_vectors ? 3.0 * (m + n) : 1.0 * m) * parts<T> * n);
  const Distributed<T> A = (wide ? a.transposed() : a).read<T>(grid);
  FirstFault fault;
  A.for_each([&](Index i, Index j, T& x) {
    fault.check_finite(a.name, wide ? j : i, wide ? i : j, x);
    if (wide) x = conjugate(x);
  });
  fault.raise(grid);
  const double factor = normalize(A);

  tell_progress("scalapack", 0.1);
  Buffer<double> values;
  if (with_vectors) {
    const ResidualProbe<T> probe(A);
    Distributed<T> U(grid, m, n);
    Distributed<T> V(grid, n, n);
    values = singular_values(A, &U, &V);
    V = adjoint_of(V);
    probe.require(U, values, V);
    tell_progress("writing", 0.95);
    if (wide) std::swap(U, V);
    const Buffer<T> phases = fix_column_phases(V);
    U.for_each([&](Index, Index j, T& x) { x *= phases[j]; });
    ArrayFile(request).write(U);
    ArrayFile(request).write(V);
  } else {
    values = singular_values<T>(A, nullptr, nullptr);
  }
  scale(values, 1 / factor);
  values_file.write(grid, values);
}

template void run_eigh<double>(Request&);
template void run_eigh<Complex>(Request&);
template void run_svd<double>(Request&);
template void run_svd<Complex>(Request&);

}  // namespace eigenworks::cluster
