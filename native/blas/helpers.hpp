#pragma once

#include <span>

/// The small LAPACK helpers that our algorithms build on.
namespace eigenworks::lapack {

/// [cl sl; −sl cl]·[f g; 0 h]·[cr −sr; sr cr] = diag(larger, smaller), each part to high relative accuracy (lasv2).
/// The two values carry signs.
struct TriangularSvd {
  double smaller, larger, sr, cr, sl, cl;
};
TriangularSvd svd_of_triangle(double f, double g, double h);

/// Overwrites d with the singular values of bidiag(d, e), descending, by dqds (lasq1).
/// If that fails to converge, returns false and leaves d as it was.
bool dqds(std::span<double> d, std::span<const double> e);

}  // namespace eigenworks::lapack
