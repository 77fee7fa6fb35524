#include "blas/helpers.hpp"

#include <vector>

#include "blas/symbols.hpp"

extern "C" {
void OPENBLAS(dlasv2_)(const double*, const double*, const double*, double*, double*, double*, double*, double*,
                       double*);
void OPENBLAS(dlasq1_)(const int*, double*, double*, double*, int*);
}

namespace eigenworks::lapack {

TriangularSvd svd_of_triangle(double f, double g, double h) {
  TriangularSvd r{};
  OPENBLAS(dlasv2_)(&f, &g, &h, &r.smaller, &r.larger, &r.sr, &r.cr, &r.sl, &r.cl);
  return r;
}

bool dqds(std::span<double> d, std::span<const double> e) {
  std::vector<double> values(d.begin(), d.end());
  std::vector<double> padded(e.begin(), e.end());
  padded.resize(d.size());
  std::vector<double> work(4 * d.size());
  int info = 0;
  OPENBLAS(dlasq1_)(blas::Int(std::ssize(d)), values.data(), padded.data(), work.data(), &info);
  if (info == 0) std::ranges::copy(values, d.begin());
  return info == 0;
}

}  // namespace eigenworks::lapack
