#pragma once

// What operations take and give, besides booleans, numbers, strings, enums, optionals and lists. `lib` has validated
// the input; the checks here only keep memory safe.

#include <memory>
#include <optional>
#include <vector>

#include "binding/record.hpp"
#include "core/choices.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/pages.hpp"
#include "core/workspace.hpp"
#include "eigen/tridiagonal/subset.hpp"

namespace eigenworks::binding {

inline void require(bool holds) {
  if (!holds) throw InvalidArgument("The addon was given sizes that do not fit together.");
}

/// The scalar of a call.
enum class DType { float64, complex128, float32 };
constexpr auto choices_of(DType) { return choices("DType", "float64", "complex128", "float32"); }

template <Scalar T>
inline constexpr DType dtype_of = is_complex<T> ? DType::complex128 : (is_single<T> ? DType::float32 : DType::float64);

/// A typed array. Each way of using it checks its length.
template <class T>
struct Array {
  T* data = nullptr;
  /// In real numbers.
  Index length = 0;

  std::span<T> vector(Index size) const {
    if (length != size * parts<T>)
      throw Error("ERR_SHAPE", "An array was detached or resized while the arguments were being read.");
    return {data, static_cast<std::size_t>(size)};
  }
  std::span<T> whole() const { return vector(length / parts<T>); }
  /// Packed by columns.
  View<T> matrix(Index rows, Index cols) const { return {vector(rows * cols).data(), rows, cols, rows}; }
  /// A matrix that is about to be written for the first time.
  View<T> output(Index rows, Index cols) const {
    const View<T> result = matrix(rows, cols);
    prefer_huge_pages(data, static_cast<std::size_t>(rows * cols) * sizeof(T));
    return result;
  }
};

template <class T>
using OptionalArray = std::optional<Array<T>>;

template <class T>
View<T> output_or_nothing(const OptionalArray<T>& array, Index rows, Index cols) {
  return array ? array->output(rows, cols) : View<T>{};
}

template <class T>
std::span<T> vector_or_nothing(const OptionalArray<T>& array, Index size) {
  return array ? array->vector(size) : std::span<T>{};
}

enum class Order { col, row };
constexpr auto choices_of(Order) { return choices("Order", "col", "row"); }

/// A packed matrix.
template <Scalar T>
struct Dense {
  static constexpr const char* name = "DenseInput";
  Array<T> data;
  Index rows, cols;
  Order order;
  EIGENWORKS_FIELDS(data, rows, cols, order)

  /// In either order, to be read.
  Operand<T> operand() const {
    if (order == Order::row) return {data.matrix(cols, rows), Op::transpose};
    return data.matrix(rows, cols);
  }
  Operand<T> square_operand() const {
    require(rows == cols);
    return operand();
  }
  /// It must be stored by columns.
  View<T> view() const {
    require(order == Order::col);
    return data.matrix(rows, cols);
  }
  View<T> square() const {
    require(rows == cols);
    return view();
  }
  View<T> output() const {
    require(order == Order::col);
    return data.output(rows, cols);
  }
};

/// The places [from, to) in the order of the result, among the values in (low, high].
struct SubsetBounds {
  static constexpr const char* name = "SubsetBounds";
  Index from, to;
  double low, high;
  EIGENWORKS_FIELDS(from, to, low, high)

  Subset subset() const {
    require(from <= to && low <= high);
    return {{from, to}, low, high};
  }
};

/// A native object that JavaScript keeps until the garbage collector frees it. `bytes` tells the collector its weight.
template <class Object>
struct Handle {
  std::shared_ptr<const Object> object;
  Index bytes = 0;
};

/// What a problem needs besides its input: this many doubles in all, and a largest matrix of this shape.
struct WorkspaceReport {
  static constexpr const char* name = "Workspace";
  double doubles;
  Index rows, cols;
  EIGENWORKS_FIELDS(doubles, rows, cols)

  WorkspaceReport() = default;
  WorkspaceReport(const Workspace& needed, DType dtype)
      : doubles(needed.entries * (dtype == DType::complex128 ? 2 : (dtype == DType::float32 ? 0.5 : 1))),
        rows(needed.rows),
        cols(needed.cols) {}
};

inline Buffer<double> as_numbers(std::span<const Index> indices) {
  Buffer<double> numbers(std::ssize(indices));
  std::ranges::copy(indices, numbers.begin());
  return numbers;
}

/// A count that is reported only if it differs from the usual one, since each field costs a small call some time.
inline std::optional<Index> unless(Index usual, Index count) {
  return count == usual ? std::nullopt : std::optional(count);
}

/// A matrix is reported only if it was not computed in the array that JavaScript gave for it.
template <Scalar T>
std::optional<Matrix<T>> unless_in(View<T> storage, Matrix<T> A) {
  if (A.empty() || A.data == storage.data) return std::nullopt;
  return A;
}

}  // namespace eigenworks::binding
