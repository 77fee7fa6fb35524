#pragma once

#include "core/choices.hpp"
#include "svd/bidiagonal/divide_and_conquer.hpp"
#include "svd/dense/one_sided.hpp"

namespace eigenworks {

enum class SvdMethod { automatic, qr, divide_and_conquer, mrrr, bisection, jacobi, block_jacobi, lapack };
constexpr auto choices_of(SvdMethod) {
  return choices("SvdMethod", "auto", "qr", "dc", "mrrr", "bisection", "jacobi", "block-jacobi", "lapack");
}

enum class SvdReduction { automatic, one_stage, two_stage, one_sided };
constexpr auto choices_of(SvdReduction) {
  return choices("SvdReduction", "auto", "one-stage", "two-stage", "one-sided");
}

enum class JacobiPreconditioner { none, qr, qr_lq };
constexpr auto choices_of(JacobiPreconditioner) { return choices("JacobiPreconditioner", "none", "qr", "qr-lq"); }

/// The thresholds by which 'auto' chooses. The "crossover" rows of the benchmark measure each.
struct SvdTuning {
  /// Up to this order the QR iteration beats divide and conquer.
  Index qr_order = 32;
  /// Up to this many rows it rotates U and V themselves, and not the vectors of the bidiagonal matrix.
  Index in_place_rows = 32;
  /// Up to this share of the triplets, finding only the wanted ones is faster than finding all.
  double mrrr_share = 0.25;
  /// From this ratio of rows to columns, A = QR comes first, unless there are too few rows for that to save time.
  double qr_first_aspect = 1.6;
  Index qr_first_above_rows = 16;
  /// From this order two stages are faster for values; for vectors, only while they are at most this share of all.
  Index two_stage_order = 700;
  double two_stage_share = 0.4;
  Index band = 32;
  OneSidedTuning one_sided;
  BidiagonalDcTuning divide_and_conquer;
};

struct SvdOptions {
  SvdMethod method = SvdMethod::automatic;
  SvdReduction reduction = SvdReduction::automatic;
  /// Its index counts from the largest value.
  Subset subset;
  bool vectors = true;
  /// Whether U is square. It cannot be combined with a subset.
  bool full = false;
  /// For the Jacobi methods.
  JacobiPreconditioner preconditioner = JacobiPreconditioner::qr_lq;
  /// For block Jacobi.
  Index blocks = 8;
  SvdTuning tuning;
};

template <Scalar T>
struct SvdSolution : Triplets<T> {
  SvdMethod method = SvdMethod::automatic;
  /// The parallel steps of block Jacobi.
  Index steps = 0;
};

}  // namespace eigenworks
