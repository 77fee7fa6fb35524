#pragma once

#include "iterative/operators/stored.hpp"

namespace eigenworks {

/// A matrix with a sample in each row. A sparse one has been sorted, and holds each place once. Floats stay as they are
/// until they are read.
class Samples {
 public:
  explicit Samples(const Stored<double>& given);
  /// These must be dense.
  explicit Samples(const Stored<float>& given);

  std::variant<Operand<double>, Operand<float>, SparseView<double>> matrix;
  Index rows, cols;
  double largest;

 private:
  Sparse<double> sorted_;
};

/// Samples in rows, centred and scaled as they are read: entry (i, j) is (x(i, j) − centre[j])·weight[j].
class Table : public LinearOperator<double> {
 public:
  using LinearOperator::LinearOperator;

  /// Those entries, as a dense block that lies in `scratch`.
  virtual Operand<double> read(Range rows, Range cols, std::span<double> scratch) const = 0;

  /// The same in floats, and Y ← table·X in floats. Only a dense table has these.
  virtual Operand<float> read(Range, Range, std::span<float>) const { throw InvalidArgument("The table is sparse."); }
  virtual void multiply_floats(ConstView<float> /*X*/, View<float> /*Y*/, const Context&) const {
    throw InvalidArgument("The table is sparse.");
  }
};

/// X, `centre` and `weight` must outlive the table. Means that dwarf the spread cost no accuracy: a dense X is centred
/// tile by tile, and so are the columns of a sparse one that are more than half full.
std::unique_ptr<Table> make_table(const Samples& X, std::span<const double> centre, std::span<const double> weight);

/// The mean of each column. That of a constant column is exact.
void column_means(const Samples& X, std::span<double> means, const Context& ctx);

/// The length of each column of X − centre, for entries of any size.
void column_lengths(const Samples& X, std::span<const double> centre, std::span<double> lengths, const Context& ctx);

}  // namespace eigenworks
