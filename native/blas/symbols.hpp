#pragma once

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/view.hpp"

// The bundled OpenBLAS prefixes its symbols so that they clash with no other BLAS in the process.
#ifdef EIGENWORKS_BUNDLED_BLAS
#define OPENBLAS(name) scipy_##name
#else
#define OPENBLAS(name) name
#endif

namespace eigenworks::blas {

/// A 32-bit Fortran integer argument: narrowed with a check, and passed by reference.
class Int {
 public:
  Int(Index value) : value_(static_cast<int>(value)) {
    if (value > std::numeric_limits<int>::max())
      throw TooLarge("A dimension or workspace exceeds LAPACK's 2^31 limit.");
  }
  operator const int*() const { return &value_; }

 private:
  int value_;
};

template <class T>
Int leading_dimension(View<T> A) {
  return std::max<Index>({1, A.stride, A.rows});
}

/// The routine for the scalar T.
template <class T, class ForReal, class ForComplex, class ForFloat = std::nullptr_t>
constexpr auto by_type(ForReal real, ForComplex complex, ForFloat single = nullptr) {
  if constexpr (is_complex<T>) {
    return complex;
  } else if constexpr (is_single<T>) {
    return single;
  } else {
    return real;
  }
}

}  // namespace eigenworks::blas
