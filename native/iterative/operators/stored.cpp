#include "iterative/operators/stored.hpp"

#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "gpu/resident.hpp"
#include "iterative/operators/entries.hpp"
#include "iterative/operators/sparse_operator.hpp"
#include "iterative/operators/tiles.hpp"

namespace eigenworks {

namespace {

template <class Entry, class Visit>
void list_nonzeros(Operand<Entry> A, const Visit& visit) {
  const bool by_rows = A.op != Op::none;
  for (Index line = 0; line < A.matrix.cols; ++line) {
    for (Index k = 0; k < A.matrix.rows; ++k) {
      if (const Entry value = A.matrix(k, line); value != Entry(0))
        visit(by_rows ? line : k, by_rows ? k : line, value);
    }
  }
}

template <class T>
class DenseOperator final : public LinearOperator<T> {
 public:
  explicit DenseOperator(Operand<T> A, Matrix<T> owned = {})
      : LinearOperator<T>(A.rows(), A.cols()), A_(A), owned_(std::move(owned)) {}

  bool has_entries() const override { return true; }
  void list_entries(EntryVisitor<T> visit) const override { list_nonzeros(A_, visit); }

 private:
  void product(Op op, ConstView<T> X, View<T> Y, const Context& ctx) const override {
    if (op == Op::none) return stored_product(A_.op, X, Y, ctx);
    if (A_.op == Op::none) return stored_product(Op::adjoint, X, Y, ctx);
    if constexpr (is_complex<T>) {
      // Rows hold Aᵀ, and AᴴX is the conjugate of AᵀX̄.
      const Matrix<T> conjugated = copy_of(X);
      conjugate_in_place(conjugated);
      stored_product(Op::none, conjugated, Y, ctx);
      conjugate_in_place(Y);
    } else {
      stored_product(Op::none, X, Y, ctx);
    }
  }

  /// With the matrix as it lies in memory. A GPU gets it once, at the first product.
  void stored_product(Op op, ConstView<T> X, View<T> Y, const Context& ctx) const {
    Device* device = ctx.device_for(this->rows * this->cols);
    if (device == nullptr) return multiply({A_.matrix, op}, X, Y, ctx);
    if (!resident_) resident_.emplace(*device, A_.matrix);
    multiply_resident(op, *resident_, X, Y);
  }

  mutable std::optional<Resident<T>> resident_;
  Operand<T> A_;
  Matrix<T> owned_;
};

class FloatOperator final : public LinearOperator<double> {
 public:
  FloatOperator(Operand<float> A, double largest, double factor, FloatProducts products, Matrix<float> owned)
      : LinearOperator(A.rows(), A.cols()),
        A_(A),
        largest_(largest),
        factor_(factor),
        products_(products),
        owned_(std::move(owned)) {}

  bool has_entries() const override { return true; }
  void list_entries(EntryVisitor<double> visit) const override {
    list_nonzeros(A_, [&](Index i, Index j, float value) { visit(i, j, factor_ * value); });
  }

 private:
  void product(Op op, ConstView<double> X, View<double> Y, const Context& ctx) const override {
    if (products_ == FloatProducts::in_floats) return product_in_floats(op, X, Y, ctx);
    const auto widened = [&](Range rows, Range cols, std::span<double> scratch) {
      const View<const float> from = A_.row_range(rows).col_range(cols).matrix;
      const View<double> to = block_in(scratch, from);
      copy_scaled(from, factor_, to);
      return Operand<double>(to, A_.op);
    };
    multiply_by_tiles<double>(widened, A_.op, op, X, Y, ctx);
  }

  void product_in_floats(Op op, ConstView<double> X, View<double> Y, const Context& ctx) const {
    // X takes half of the way from A's size to 1, so that neither it nor the product leaves float's range.
    const double unit =
        unit_scale<double>(largest_computed_part<double>(X, ctx)) * unit_scale<double>(std::sqrt(largest_));
    const Matrix<float> x(X.rows, X.cols), y(Y.rows, Y.cols);
    for_column_blocks(x, ctx, [&](Range some) { copy_scaled(X.col_range(some), unit, x.col_range(some)); });
    multiply<float>(op == Op::none ? A_ : flipped(A_), x, y, ctx);
    for_column_blocks(y, ctx, [&](Range some) { copy_scaled(y.col_range(some), factor_ / unit, Y.col_range(some)); });
  }

  template <class From, class To>
  static void copy_scaled(View<From> from, double factor, View<To> to) {
    for (Index j = 0; j < to.cols; ++j) {
      const From* x = &from(0, j);
      To* y = &to(0, j);
#pragma omp simd
      for (Index i = 0; i < to.rows; ++i) y[i] = static_cast<To>(factor * x[i]);
    }
  }

  Operand<float> A_;
  double largest_, factor_;
  FloatProducts products_;
  Matrix<float> owned_;
};

bool is_exactly_symmetric(View<const float> A, const Context& ctx) {
  for (Index j = 0; j < A.cols; ++j) {
    ctx.checkpoint();
    for (Index i = 0; i < j; ++i) {
      if (A(i, j) != A(j, i)) return false;
    }
  }
  return true;
}

template <class T>
bool is_mostly_zero(View<const T> A) {
  constexpr Index entries_per_nonzero = 20;  // From here on a sparse product is the faster one.
  Index allowed = A.rows * A.cols / entries_per_nonzero;
  for (Index j = 0; j < A.cols && allowed >= 0; ++j) allowed -= A.rows - std::ranges::count(A.col(j), T(0));
  return allowed >= 0;
}

template <class T>
std::unique_ptr<LinearOperator<T>> compressed(Index rows, Index cols, FunctionRef<void(EntryVisitor<T>)> list) {
  return std::make_unique<SparseOperator<T>>(Sparse<T>(rows, cols, list));
}

template <class T>
std::unique_ptr<LinearOperator<T>> compressed(const LinearOperator<T>& A, double factor, const Context& ctx) {
  return compressed<T>(A.rows, A.cols, [&](EntryVisitor<T> visit) {
    A.for_each_entry([&](Index i, Index j, T value) { visit(i, j, factor * value); }, ctx);
  });
}

/// For a matrix with sorted rows.
template <class T>
void require_hermitian(const SparseView<T>& A, double rounding, const char* name, const Context& ctx) {
  const double tolerance = asymmetry_tolerance(A.rows, largest_part(A.values), rounding);
  A.for_each_entry([&](Index i, Index j, T value) {
    ctx.checkpoint();
    if (largest_part(value - conjugate(A.find(j, i))) <= tolerance) return;
    throw not_hermitian<T>(
        name,
        "its entry at row " + std::to_string(i) + ", column " + std::to_string(j) + " differs from its mirror image", i,
        j);
  });
}

}  // namespace

template <Scalar T>
std::unique_ptr<LinearOperator<T>> make_operator(const Stored<T>& a, const Context& ctx) {
  if (const auto* sparse = std::get_if<SparseView<T>>(&a.matrix)) {
    if (a.factor() == 1) return std::make_unique<SparseOperator<T>>(*sparse);
    return compressed(SparseOperator<T>(*sparse), a.factor(), ctx);
  }
  const Operand<T> A = std::get<Operand<T>>(a.matrix);
  if (is_mostly_zero(A.matrix)) return compressed(DenseOperator<T>(A), a.factor(), ctx);
  if (a.factor() == 1) return std::make_unique<DenseOperator<T>>(A);
  Matrix<T> scaled(A.matrix.rows, A.matrix.cols);
  copy(A.matrix, scaled, ctx);
  scale(scaled, a.factor());
  const Operand<T> view{scaled, A.op};
  return std::make_unique<DenseOperator<T>>(view, std::move(scaled));
}

template <Scalar T>
std::unique_ptr<LinearOperator<T>> make_hermitian_operator(const Stored<T>& a, Triangle triangle, double rounding,
                                                           const Context& ctx, const char* name) {
  // The asymmetry that floats are allowed would keep the residuals from converging.
  const auto from_one_half = [&] { return make_hermitian_operator(a, Triangle::lower, rounding, ctx); };
  if (const auto* sparse = std::get_if<SparseView<T>>(&a.matrix)) {
    if (triangle == Triangle::both && rounding <= epsilon<T> && a.factor() == 1 && has_sorted_rows(*sparse, ctx)) {
      require_hermitian(*sparse, rounding, name, ctx);
      return make_operator(a, ctx);
    }
    Sparse<T> whole(sparse->rows, sparse->rows, [&](EntryVisitor<T> visit) {
      sparse->for_each_entry([&](Index i, Index j, T value) {
        ctx.checkpoint();
        if (triangle != Triangle::both && i != j) {
          if ((i > j) != (triangle == Triangle::lower)) return;
          visit(j, i, a.factor() * conjugate(value));
        }
        visit(i, j, a.factor() * (triangle != Triangle::both && i == j ? T(std::real(value)) : value));
      });
    });
    if (triangle == Triangle::both) require_hermitian<T>(whole, rounding, name, ctx);
    if (triangle == Triangle::both && rounding > epsilon<T>) return from_one_half();
    return std::make_unique<SparseOperator<T>>(std::move(whole));
  }
  if (triangle == Triangle::both) return rounding > epsilon<T> ? from_one_half() : make_operator(a, ctx);
  const Operand<T> A = std::get<Operand<T>>(a.matrix);
  Matrix<T> whole(A.rows(), A.rows());
  load_hermitian(A, triangle, whole, ctx);
  mirror_lower(whole);
  scale(whole, a.factor());
  const Operand<T> view(whole);
  return std::make_unique<DenseOperator<T>>(view, std::move(whole));
}

std::unique_ptr<LinearOperator<double>> make_float_operator(Operand<float> A, double largest, double factor,
                                                            std::optional<Triangle> triangle, FloatProducts products,
                                                            const Context& ctx) {
  Matrix<float> whole;
  if (triangle && (triangle != Triangle::both || !is_exactly_symmetric(A.matrix, ctx))) {
    whole = Matrix<float>(A.rows(), A.rows());
    load_hermitian<float>(A, triangle == Triangle::upper ? Triangle::upper : Triangle::lower, whole, ctx);
    mirror_lower(whole);
    A = Operand<float>(whole);
  }
  auto dense = std::make_unique<FloatOperator>(A, largest, factor, products, std::move(whole));
  if (is_mostly_zero(A.matrix)) return compressed<double>(*dense, 1, ctx);
  return dense;
}

#define INSTANTIATE(T)                                                                                    \
  template std::unique_ptr<LinearOperator<T>> make_operator(const Stored<T>&, const Context&);            \
  template std::unique_ptr<LinearOperator<T>> make_hermitian_operator(const Stored<T>&, Triangle, double, \
                                                                      const Context&, const char*);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
