#include "low_rank/pca/table.hpp"

#include <numeric>

#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "iterative/operators/sparse_operator.hpp"
#include "iterative/operators/tiles.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {

namespace {

template <class Entry>
class DenseTable final : public Table {
 public:
  DenseTable(Operand<Entry> X, std::span<const double> centre, std::span<const double> weight)
      : Table(X.rows(), X.cols()), X_(X), centre_(centre), weight_(weight) {}

  Operand<double> read(Range rows, Range cols, std::span<double> scratch) const override {
    return read_as(rows, cols, scratch);
  }
  Operand<float> read(Range rows, Range cols, std::span<float> scratch) const override {
    return read_as(rows, cols, scratch);
  }
  void multiply_floats(ConstView<float> X, View<float> Y, const Context& ctx) const override {
    multiply_as<float>(Op::none, X, Y, ctx.quiet());
  }

 private:
  template <class Work>
  void multiply_as(Op op, ConstView<Work> X, View<Work> Y, const Context& ctx) const {
    const auto tile = [&](Range rows, Range cols, std::span<Work> scratch) { return read_as(rows, cols, scratch); };
    multiply_by_tiles<Work>(tile, X_.op, op, X, Y, ctx);
  }

  /// The centre is subtracted in double, so that one far beyond the spread costs floats nothing.
  template <class Work>
  Operand<Work> read_as(Range rows, Range cols, std::span<Work> scratch) const {
    const View<const Entry> from = X_.row_range(rows).col_range(cols).matrix;
    const View<Work> to = block_in(scratch, from);
    const double* centre = centre_.data() + cols.begin;
    const double* weight = weight_.data() + cols.begin;
    for (Index line = 0; line < to.cols; ++line) {
      const Entry* x = &from(0, line);
      Work* y = &to(0, line);
      if (X_.op == Op::none) {
        const double c = centre[line];
        const double w = weight[line];
#pragma omp simd
        for (Index k = 0; k < to.rows; ++k) y[k] = (x[k] - c) * w;
      } else if constexpr (is_single<Entry> && is_single<Work>) {
        kernels::active().single->centre_sample(to.rows, x, centre, weight, y);
      } else {
#pragma omp simd
        for (Index k = 0; k < to.rows; ++k) y[k] = (x[k] - centre[k]) * weight[k];
      }
    }
    return {to, X_.op};
  }

  void product(Op op, ConstView<double> X, View<double> Y, const Context& ctx) const override {
    multiply_as<double>(op, X, Y, ctx);
  }

  Operand<Entry> X_;
  std::span<const double> centre_;
  std::span<const double> weight_;
};

std::vector<Index> column_counts(const SparseView<double>& X) {
  std::vector<Index> counts(X.cols);
  for (const Index j : X.indices) ++counts[j];
  return counts;
}

/// S − 1·offsetᵀ. Only a column that is nearly full can have a mean far beyond its spread.
class SparseTable final : public Table {
 public:
  SparseTable(const SparseView<double>& X, std::span<const double> centre, std::span<const double> weight)
      : Table(X.rows, X.cols), offset_(X.cols), S_(weighted(X, centre, weight)) {}

  using Table::read;
  double weight() const override { return S_.weight(); }
  bool is_dense() const override { return false; }

  Operand<double> read(Range rows, Range cols, std::span<double> scratch) const override {
    const View<double> to{scratch.data(), cols.size(), rows.size(), std::max<Index>(1, cols.size())};
    const SparseView<double>& S = S_.matrix();
    for (Index i = rows.begin; i < rows.end; ++i) {
      const std::span<double> line = to.col(i - rows.begin);
      std::ranges::transform(slice(offset_, cols), line.begin(), std::negate<>());
      const auto columns = slice(S.indices, S.row(i));
      Index k = S.starts[i] + (std::ranges::lower_bound(columns, cols.begin) - columns.begin());
      for (; k < S.starts[i + 1] && S.indices[k] < cols.end; ++k) line[S.indices[k] - cols.begin] += S.values[k];
    }
    return transposed(to);
  }

 private:
  Sparse<double> weighted(const SparseView<double>& X, std::span<const double> centre, std::span<const double> weight) {
    const std::vector<Index> counts = column_counts(X);
    std::vector<Index> full;
    for (Index j = 0; j < X.cols; ++j) {
      const bool is_full = 2 * counts[j] > X.rows;
      offset_[j] = is_full ? 0 : centre[j] * weight[j];
      if (is_full) full.push_back(j);
    }
    return {X.rows, X.cols, [&](EntryVisitor<double> visit) {
              for (Index i = 0; i < X.rows; ++i) {
                auto next = full.begin();
                const auto visit_zeros_before = [&](Index end) {
                  for (; next != full.end() && *next < end; ++next) visit(i, *next, -centre[*next] * weight[*next]);
                };
                for (Index k = X.starts[i]; k < X.starts[i + 1]; ++k) {
                  const Index j = X.indices[k];
                  visit_zeros_before(j);
                  const bool is_full = next != full.end() && *next == j;
                  visit(i, j, (X.values[k] - (is_full ? centre[*next++] : 0)) * weight[j]);
                }
                visit_zeros_before(X.cols);
              }
            }};
  }

  void product(Op op, ConstView<double> X, View<double> Y, const Context& ctx) const override {
    S_.apply(op, X, Y, ctx);
    for_column_blocks(Y, ctx, [&](Range some) {
      for (Index c = some.begin; c < some.end; ++c) {
        if (op == Op::none) {
          const double shift = dot(X.col(c), offset_);
          for (double& y : Y.col(c)) y -= shift;
        } else {
          add_multiple(-std::reduce(X.col(c).begin(), X.col(c).end()), offset_, Y.col(c));
        }
      }
    });
  }

  Buffer<double> offset_;
  SparseOperator<double> S_;
};

/// Merges term(x(i, j), j) into totals[j], for all i. `repeat(t, n)` merges n terms t.
template <class Term, class Merge, class Repeat>
void fold_rows(const SparseView<double>& X, const Term& term, const Merge& merge, const Repeat& repeat,
               std::span<double> totals, const Context&) {
  const std::vector<Index> counts = column_counts(X);
  X.for_each_entry([&](Index, Index j, double x) { totals[j] = merge(totals[j], term(x, j)); });
  for (Index j = 0; j < X.cols; ++j) {
    if (counts[j] < X.rows) totals[j] = merge(totals[j], repeat(term(0.0, j), static_cast<double>(X.rows - counts[j])));
  }
}

template <class Entry, class Term, class Merge, class Repeat>
void fold_rows(Operand<Entry> X, const Term& term, const Merge& merge, const Repeat&, std::span<double> totals,
               const Context& ctx) {
  const Index groups = std::clamp<Index>(X.rows() / 256, 1, 64);
  const Matrix<double> partial(X.cols(), groups);
  ctx.quiet().parallel_for(groups, [&](Index g) {
    const View<const Entry> block = X.row_range(share(X.rows(), groups, g)).matrix;
    double* own = &partial(0, g);
    std::fill_n(own, X.cols(), 0.0);
    for (Index line = 0; line < block.cols; ++line) {
      const Entry* x = &block(0, line);
      if (X.op == Op::none) {
        double total = 0;
        for (Index i = 0; i < block.rows; ++i) total = merge(total, term(x[i], line));
        own[line] = total;
      } else {
#pragma omp simd
        for (Index j = 0; j < block.rows; ++j) own[j] = merge(own[j], term(x[j], j));
      }
    }
  });
  for (Index g = 0; g < groups; ++g) std::ranges::transform(totals, partial.col(g), totals.begin(), merge);
}

/// The same, starting from zero.
template <class Term, class Merge, class Repeat>
void fold_columns(const Samples& X, const Term& term, const Merge& merge, const Repeat& repeat,
                  std::span<double> totals, const Context& ctx) {
  std::ranges::fill(totals, 0.0);
  std::visit([&](const auto& matrix) { fold_rows(matrix, term, merge, repeat, totals, ctx); }, X.matrix);
}

void add_first_row(const SparseView<double>& X, std::span<double> row) {
  for (Index k = 0; k < X.starts[1]; ++k) row[X.indices[k]] += X.values[k];
}

template <class Entry>
void add_first_row(Operand<Entry> X, std::span<double> row) {
  for (Index j = 0; j < X.cols(); ++j) row[j] += X(0, j);
}

}  // namespace

Samples::Samples(const Stored<double>& given)
    : matrix(SparseView<double>{}), rows(given.rows()), cols(given.cols()), largest(given.largest) {
  if (const auto* sparse = std::get_if<SparseView<double>>(&given.matrix)) {
    sorted_ = {rows, cols, [&](EntryVisitor<double> visit) { sparse->for_each_entry(visit); }};
    matrix = SparseView<double>(sorted_);
  } else {
    matrix = std::get<Operand<double>>(given.matrix);
  }
}

Samples::Samples(const Stored<float>& given)
    : matrix(std::get<Operand<float>>(given.matrix)), rows(given.rows()), cols(given.cols()), largest(given.largest) {}

std::unique_ptr<Table> make_table(const Samples& X, std::span<const double> centre, std::span<const double> weight) {
  if (const auto* sparse = std::get_if<SparseView<double>>(&X.matrix))
    return std::make_unique<SparseTable>(*sparse, centre, weight);
  if (const auto* floats = std::get_if<Operand<float>>(&X.matrix))
    return std::make_unique<DenseTable<float>>(*floats, centre, weight);
  return std::make_unique<DenseTable<double>>(std::get<Operand<double>>(X.matrix), centre, weight);
}

void column_means(const Samples& X, std::span<double> means, const Context& ctx) {
  // Summing the differences from the first row keeps a large mean out of the sums.
  const Buffer<double> first(std::ssize(means), 0.0);
  std::visit([&](const auto& matrix) { add_first_row(matrix, first); }, X.matrix);
  const auto difference = [origin = first.data()](double x, Index j) { return x - origin[j]; };
  fold_columns(X, difference, std::plus<>(), std::multiplies<>(), means, ctx);
  for (Index j = 0; j < std::ssize(means); ++j) means[j] = first[j] + means[j] / static_cast<double>(X.rows);
}

void column_lengths(const Samples& X, std::span<const double> centre, std::span<double> lengths, const Context& ctx) {
  const Buffer<double> unit(std::ssize(lengths));
  const auto distance = [&](double x, Index j) { return std::abs(x - centre[j]); };
  fold_columns(
      X, distance, [](double a, double b) { return a > b ? a : b; }, [](double a, double) { return a; }, unit, ctx);
  std::ranges::transform(unit, unit.begin(), unit_scale<double>);
  const auto square = [&](double x, Index j) { return abs_squared((x - centre[j]) * unit[j]); };
  fold_columns(X, square, std::plus<>(), std::multiplies<>(), lengths, ctx);
  for (Index j = 0; j < std::ssize(lengths); ++j) lengths[j] = std::sqrt(lengths[j]) / unit[j];
}

}  // namespace eigenworks
