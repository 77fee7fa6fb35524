#pragma once

#include <vector>

#include "core/memory.hpp"
#include "core/runtime/context.hpp"
#include "eigen/tridiagonal/tridiagonal.hpp"
#include "kernels/table.hpp"

namespace eigenworks {

/// Answers the probes. One that cannot measure curvatures leaves them alone.
using EigenvalueCounter = FunctionRef<void(const kernels::Probes&)>;

/// The eigenvalues with these places in ascending order lie in (low, high].
struct Enclosure {
  double low;
  double high;
  Range indices;

  double middle() const { return (low + high) / 2; }
};

/// Widens each guess until it truly encloses its eigenvalues.
void confirm(std::span<Enclosure> guesses, EigenvalueCounter count);

/// Cuts enclosures until each is as narrow as rounding allows, or narrower than `absolute`. All are cut at once, to
/// fill the vector lanes; when they are few, each is cut at several points. One that holds a single eigenvalue is cut
/// where the curvature predicts it. Only counts ever narrow an enclosure, so a bad prediction costs only time.
std::vector<Enclosure> bisect(std::span<const Enclosure> start, EigenvalueCounter count, double absolute,
                              const Context& ctx);

/// values[k] ← eigenvalue indices.begin + k, on all threads. guess(some) gives first enclosures for a range of them,
/// which are widened if they are wrong.
void bisect_values(Range indices, FunctionRef<std::vector<Enclosure>(Range)> guess, EigenvalueCounter count,
                   double absolute, std::span<double> values, const Context& ctx);

/// Sturm counts for a T whose largest entry is near 1.
class SturmCounter {
 public:
  explicit SturmCounter(Tridiagonal T);

  void operator()(const kernels::Probes& probes) const;
  Index at_most(double x) const;

  /// The narrowest enclosure of one eigenvalue. The enclosures of two eigenvalues are either the same or disjoint.
  Enclosure enclose(Index index, const Context& ctx) const;
  void find_values(Range indices, std::span<double> values, const Context& ctx) const;

 private:
  Enclosure whole_spectrum(Range indices) const { return {-bound_, bound_, indices}; }
  double resolution() const { return std::max(epsilon<double> * bound_ / 64, 4 * smallest_normal<double>); }

  std::span<const double> d_;
  Buffer<double> squares_;
  double bound_;
};

}  // namespace eigenworks
