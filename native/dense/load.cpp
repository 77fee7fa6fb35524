#include "dense/load.hpp"

#include <sstream>

#include "core/entrywise.hpp"
#include "core/prefetch.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks {
namespace {

constexpr Index strip = 32;

/// The largest part of x, or infinity if any is not finite.
template <class T>
double checked_largest(std::span<const T> x) {
  const std::span<const Real<T>> reals = as_real(as_column(x)).col(0);
  return kernels::active().dense<T>().checked_maximum(reals.data(), std::ssize(reals));
}

/// The largest of measure(columns) over strips of [0, n).
double largest_over_strips(Index n, Index width, const Context& ctx, FunctionRef<double(Range)> measure) {
  if (n <= width) return measure({0, n});
  const Buffer<double> results(ceil_div(n, width), ctx.scratch());
  ctx.quiet().parallel_chunks(n, width, [&](Range cols) { results[cols.begin / width] = measure(cols); });
  return std::ranges::max(results);
}

/// The half of the storage that holds the caller's triangle.
Triangle stored_half(Op op, Triangle triangle) {
  if (op == Op::none || triangle == Triangle::both) return triangle;
  return triangle == Triangle::lower ? Triangle::upper : Triangle::lower;
}

Range rows_within(Triangle half, Index j, Index rows) {
  return {half == Triangle::lower ? j : 0, half == Triangle::upper ? j + 1 : rows};
}

template <class T>
std::string describe(T value, Index i, Index j) {
  std::ostringstream text;
  text.precision(16);
  const auto write = [&](double x) {
    if (std::isfinite(x)) {
      text << x;
    } else {
      text << (std::isnan(x) ? "NaN" : (x < 0 ? "-Infinity" : "Infinity"));
    }
  };
  write(std::real(value));
  if constexpr (is_complex<T>) {
    text << (value.imag() < 0 ? " - " : " + ");
    write(std::abs(value.imag()));
    text << "i";
  }
  text << " at row " << i << ", column " << j;
  return text.str();
}

template <class T>
double largest_within(const Input<T>& a, Triangle triangle, const Context& ctx) {
  const double largest = largest_part_or_infinity<T>(a.matrix.matrix, ctx, stored_half(a.matrix.op, triangle));
  if (largest < infinity) return largest;

  for (Index i = 0; i < a.matrix.rows(); ++i) {
    const Range cols = rows_within(stored_half(Op::transpose, triangle), i, a.matrix.cols());
    for (Index j = cols.begin; j < cols.end; ++j) {
      if (!is_finite(a.matrix(i, j))) throw not_finite<T>(a.name, {a.matrix(i, j), i, j});
    }
  }
  throw Error("ERR_NON_FINITE", a.name + " was changed by another thread while it was being read.");
}

template <class T>
double asymmetry(View<const T> A, Index i, Index j) {
  return largest_part(A(i, j) - conjugate(A(j, i)));
}

}  // namespace

template <Scalar T>
Error not_finite(const std::string& name, const Entry<T>& entry) {
  const auto [value, i, j] = entry;
  return {"ERR_NON_FINITE",
          name + " has " + describe(value, i, j) + ". Every entry must be finite.",
          {{"row", static_cast<double>(i)}, {"column", static_cast<double>(j)}}};
}

template <Scalar T>
Error not_hermitian(const std::string& name, const Entry<T>& entry, T mirror) {
  const auto [value, i, j] = entry;
  return not_hermitian<T>(
      name, "it has " + describe(value, i, j) + (i == j ? ", which is not real" : " but " + describe(mirror, j, i)), i,
      j);
}

template <Scalar T>
double largest_part_or_infinity(ConstView<T> A, const Context& ctx, Triangle half) {
  if (half == Triangle::both && A.stride == A.rows) {
    const std::span<const T> all(A.data, A.rows * A.cols);
    return largest_over_strips(std::ssize(all), min_entries_per_task, ctx,
                               [&](Range some) { return checked_largest(slice(all, some)); });
  }
  return largest_over_strips(A.cols, ceil_div(min_entries_per_task, std::max<Index>(1, A.rows)), ctx, [&](Range cols) {
    double result = 0;
    for (Index j = cols.begin; j < cols.end; ++j)
      result = std::max(result, checked_largest(slice(A.col(j), rows_within(half, j, A.rows))));
    return result;
  });
}

template <Scalar T>
double check_finite(const Input<T>& a, const Context& ctx) {
  return largest_within(a, Triangle::both, ctx);
}

template <Scalar T>
double check_hermitian(const Input<T>& a, Triangle triangle, double rounding, const Context& ctx) {
  if (triangle != Triangle::both) return largest_within(a, triangle, ctx);

  // One pass checks both finiteness and symmetry: if the halves agree, the largest entry of the lower one will do.
  const View<const T> A = a.matrix.matrix;
  const Index n = A.rows;
  const Buffer<double> largest_by_strip(ceil_div(n, strip), ctx.scratch());
  const double worst = largest_over_strips(n, strip, ctx, [&](Range cols) {
    StackBuffer<T, strip * strip> differences;
    double largest = 0;
    double result = 0;
    for (Index j = cols.begin; j < cols.end; ++j) largest = std::max(largest, checked_largest(A.col(j, j)));
    for (Index top = cols.begin; top < n; top += strip) {
      const Index height = std::min(strip, n - top);
      const std::span<T> tile = differences.first(height * cols.size());
      for (Index i = 0; i < height; ++i) {
        for (Index j = 0; j < strip; j += 8 / parts<T>) prefetch(&A(cols.begin + j, top + i + strip));
        for (Index j = 0; j < cols.size(); ++j)
          tile[j + i * cols.size()] = A(top + i, cols.begin + j) - conjugate(A(cols.begin + j, top + i));
      }
      result = std::max(result, checked_largest<T>(tile));
    }
    if (!cols.empty()) largest_by_strip[cols.begin / strip] = largest;
    return result;
  });
  const double largest = worst < infinity ? largest_part(largest_by_strip) : largest_within(a, triangle, ctx);
  const double tolerance = asymmetry_tolerance<T>(n, largest, rounding);
  if (worst <= tolerance) return largest;

  for (Index i = 0; i < n; ++i) {
    for (Index j = i; j < n; ++j) {
      if (asymmetry(A, i, j) > tolerance) throw not_hermitian<T>(a.name, {a.matrix(i, j), i, j}, a.matrix(j, i));
    }
  }
  return largest;
}

template <Scalar T>
void load_hermitian(Factor<T> a, Triangle triangle, View<T> work, const Context& ctx) {
  const Index n = work.rows;
  const View<const T> stored = a.matrix;
  const bool mirrored = stored_half(a.op, triangle) == Triangle::upper;
  // The transpose of a Hermitian matrix is its conjugate, and so is its mirror image.
  const bool conjugated = is_complex<T> && mirrored != (a.op == Op::transpose);
  const bool in_place = stored.data == work.data;

  const Context quiet = ctx.quiet();
  quiet.parallel_chunks(n, strip, [&](Range cols) {
    for (Index top = cols.begin; mirrored && top < n; top += strip) {
      for (Index j = cols.begin; j < cols.end; ++j) {
        for (Index i = std::max(top, j); i < std::min(n, top + strip); ++i) work(i, j) = stored(j, i);
      }
    }
    for (Index j = cols.begin; j < cols.end; ++j) {
      const std::span<T> column = work.col(j, j);
      if (!mirrored && !in_place) std::ranges::copy(stored.col(j, j), column.begin());
      if (conjugated) std::ranges::transform(column, column.begin(), [](T x) { return conjugate(x); });
      column[0] = std::real(column[0]);
    }
  });
  if (!in_place) return;
  quiet.parallel_chunks(n, strip, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) std::fill_n(&work(0, j), j, T(0));
  });
}

#define INSTANTIATE(T)                                                                 \
  template double largest_part_or_infinity<T>(ConstView<T>, const Context&, Triangle); \
  template Error not_finite(const std::string&, const Entry<T>&);                      \
  template Error not_hermitian(const std::string&, const Entry<T>&, T);                \
  template double check_finite(const Input<T>&, const Context&);                       \
  template double check_hermitian(const Input<T>&, Triangle, double, const Context&);  \
  template void load_hermitian(Factor<T>, Triangle, View<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
