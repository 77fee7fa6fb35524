#pragma once

#include "core/choices.hpp"
#include "eigen/tridiagonal/subset.hpp"

namespace eigenworks {

enum class EighMethod { automatic, qr, divide_and_conquer, mrrr, bisection, jacobi, lapack };
constexpr auto choices_of(EighMethod) {
  return choices("EighMethod", "auto", "qr", "dc", "mrrr", "bisection", "jacobi", "lapack");
}

enum class Reduction { automatic, one_stage, two_stage };
constexpr auto choices_of(Reduction) { return choices("EighReduction", "auto", "one-stage", "two-stage"); }

template <Scalar T>
struct EighSolution : Eigenpairs<T> {
  EighMethod method = EighMethod::automatic;
};

/// The thresholds by which 'auto' chooses. The "crossovers" rows of the benchmark measure each.
struct EighTuning {
  /// Up to this order the QR iteration beats divide and conquer.
  Index qr_order = 48;
  /// Above the first of these orders and up to the second, bisection is the fastest way to all the values.
  Index least_bisection_order = 16;
  Index most_bisection_order = 800;
  /// A graded matrix takes the QR iteration for its values up to this order, since that keeps the small ones.
  Index graded_qr_order = 160;
  /// Up to these shares of the spectrum, finding only the wanted pairs is faster than finding all.
  double mrrr_share = 0.4;
  double bisection_share = 0.3;

  /// From this order two stages are faster for values; for vectors, only while they are at most this share of all.
  Index two_stage_order = 1100;
  double two_stage_share = 0.12;
  Index band = 32;
};

}  // namespace eigenworks
