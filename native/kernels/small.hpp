#pragma once

// Algorithms for the smallest real matrices, without branches on single entries, so that each SIMD lane can hold a
// matrix of its own. `L` supplies the number type: a vector in simd/lanes.hpp, and a plain number here.
//
// They take only the ordinary cases, and return which lanes those are. The usual drivers take the others, and raise
// every error. A lane that has finished is left exactly as it is, so its bits do not depend on its neighbours.

#include <bit>
#include <cstdint>

#include "kernels/table.hpp"

namespace eigenworks::kernels {
namespace {

template <class R>
struct OneLane {
  using Entry = R;
  using Lanes = R;
  using Flags = bool;
  using Bits = std::conditional_t<is_single<R>, std::int32_t, std::int64_t>;

  static bool any(bool flag) { return flag; }
  static R size(R x) { return std::abs(x); }
  static R root(R x) { return std::sqrt(x); }
  /// 2^−⌊log₂ x⌋ for a normal x.
  static R unit_scale(R x) { return std::bit_cast<R>(twice_the_bias - (std::bit_cast<Bits>(x) & exponent_field)); }
  static R gather(const R* first, Index, Index) { return *first; }
  static void scatter(R x, R* first, Index, Index) { *first = x; }
  static unsigned bits(bool flag) { return flag ? 1 : 0; }

  static constexpr Bits exponent_field = std::bit_cast<Bits>(std::numeric_limits<R>::infinity());
  static constexpr Bits twice_the_bias = 2 * std::bit_cast<Bits>(R{1});
};

template <class L>
struct Small {
  using R = typename L::Entry;
  using V = typename L::Lanes;
  using Flags = typename L::Flags;

  static constexpr R eps = epsilon<R>;
  static constexpr R tie = phase_tie<R>;
  /// Jacobi's methods converge quadratically, and at these orders take under ten sweeps.
  static constexpr int max_sweeps = 16;
  /// Far enough from 1/ε that the drivers decide every close case.
  static constexpr R max_condition = is_single<R> ? 1e5 : 1e11;
  /// Rows, and right-hand sides, of sizes within this factor of 1 cannot take a solution out of range.
  static constexpr R ordinary_range = power_of_two(overflow_exponent<R> / 2 - 7);

  /// Stored by columns.
  struct Block {
    V* data;
    Index rows, cols;
    V& operator()(Index i, Index j) const { return data[i + j * rows]; }
    V* end() const { return data + rows * cols; }
  };

  static V constant(R x) { return V{} + x; }
  static V larger(V x, V y) { return x > y ? x : y; }
  static Flags both(Flags p, Flags q) { return p & q; }
  static Flags is_ordinary(V size) { return both(size > 1 / ordinary_range, size < ordinary_range); }
  static void swap_where(Flags where, V& x, V& y) {
    const V first = where ? y : x;
    y = where ? x : y;
    x = first;
  }

  /// Returns the largest magnitude, or NaN if an entry is not finite.
  static V load(const LaneInput<R>& from, Index count, Block A) {
    V largest{};
    V poison{};
    for (Index j = 0; j < A.cols; ++j) {
      for (Index i = 0; i < A.rows; ++i) {
        const V x = A(i, j) = L::gather(from.data + i * from.down + j * from.across, from.step, count);
        largest = larger(L::size(x), largest);
        poison += x * 0;
      }
    }
    return largest + poison;
  }

  /// Adding zero clears the sign of a zero, which idle rotations can flip.
  static void store(Block A, R* to, Index count) {
    for (Index k = 0; k < A.rows * A.cols; ++k) L::scatter(A.data[k] + 0, to + k, A.rows * A.cols, count);
  }

  static void scale(Block A, V factor) {
    for (V* x = A.data; x != A.end(); ++x) *x *= factor;
  }

  static void set_identity(Block A) {
    for (Index j = 0; j < A.cols; ++j) {
      for (Index i = 0; i < A.rows; ++i) A(i, j) = constant(i == j ? 1 : 0);
    }
  }

  /// The rotation of least angle that makes [p g; g q] diagonal, and none where it is not `active`.
  struct Rotation {
    V t, c, s;
    Rotation(V p, V q, V g, Flags active) {
      const V gap = q - p;
      const V twice = gap < 0 ? -2 * g : 2 * g;
      t = active ? twice / (L::size(gap) + L::root(gap * gap + twice * twice)) : V{};
      c = 1 / L::root(1 + t * t);
      s = t * c;
    }
    void apply(V& x, V& y) const {
      const V first = c * x - s * y;
      y = s * x + c * y;
      x = first;
    }
    void apply(Block A, Index p, Index q) const {
      for (Index i = 0; i < A.rows; ++i) apply(A(i, p), A(i, q));
    }
  };

  /// Sweeps over all pairs until none is active. `rotate` returns the lanes in which its pair was.
  template <class Rotate>
  static Flags sweep_until_done(Index n, const Rotate& rotate) {
    Flags busy{};
    for (int sweep = 0; sweep < max_sweeps; ++sweep) {
      busy = Flags{};
      for (Index p = 0; p < n; ++p) {
        for (Index q = p + 1; q < n; ++q) busy = busy | rotate(p, q);
      }
      if (!L::any(busy)) break;
    }
    return busy == Flags{};
  }

  /// Sorts `sign`·values upwards, and the columns with them.
  static void sort(V* values, Index n, R sign, Block A, Block B) {
    for (Index p = 0; p < n; ++p) {
      for (Index q = p + 1; q < n; ++q) {
        const Flags disordered = sign * values[q] < sign * values[p];
        swap_where(disordered, values[p], values[q]);
        for (Index i = 0; i < A.rows; ++i) swap_where(disordered, A(i, p), A(i, q));
        for (Index i = 0; i < B.rows; ++i) swap_where(disordered, B(i, p), B(i, q));
      }
    }
  }

  /// Gives each column of A the sign that `fix_phase` would, and that of B the same.
  static void fix_signs(Block A, Block B) {
    for (Index j = 0; j < A.cols; ++j) {
      V largest{};
      for (Index i = 0; i < A.rows; ++i) largest = larger(A(i, j) * A(i, j), largest);
      V lead{};
      for (Index i = A.rows - 1; i >= 0; --i) lead = A(i, j) * A(i, j) >= tie * largest ? A(i, j) : lead;
      const V sign = lead < 0 ? constant(-1) : constant(1);
      for (Index i = 0; i < A.rows; ++i) A(i, j) *= sign;
      for (Index i = 0; i < B.rows; ++i) B(i, j) *= sign;
    }
  }

  /// The cyclic Jacobi method, on the lower triangle.
  static unsigned eigh(const LaneProblem<R>& problem) {
    const Index n = problem.rows;
    const Block A{static_cast<V*>(problem.workspace), n, n};
    const Block Z{A.end(), problem.out[1] == nullptr ? 0 : n, n};
    const Block values{Z.end(), n, 1};
    const V largest = load(problem.a, problem.count, A);
    const V unit = L::unit_scale(largest);
    scale(A, unit);
    Flags done = is_ordinary(largest);
    for (Index j = 0; j < n; ++j) {
      for (Index i = j + 1; i < n; ++i) done = both(done, L::size(A(i, j) - A(j, i)) <= 8 * eps);
    }
    set_identity(Z);
    const Flags wanted = done;
    done = both(done, sweep_until_done(n, [&](Index p, Index q) {
                  const V g = A(q, p);
                  const Flags active = both(wanted, L::size(g) > eps / 4);
                  if (!L::any(active)) return active;
                  const Rotation rotation(A(p, p), A(q, q), g, active);
                  A(p, p) -= rotation.t * g;
                  A(q, q) += rotation.t * g;
                  A(q, p) = active ? V{} : g;
                  for (Index i = 0; i < p; ++i) rotation.apply(A(p, i), A(q, i));
                  for (Index i = p + 1; i < q; ++i) rotation.apply(A(i, p), A(q, i));
                  for (Index i = q + 1; i < n; ++i) rotation.apply(A(i, p), A(i, q));
                  rotation.apply(Z, p, q);
                  return active;
                }));
    for (Index j = 0; j < n; ++j) values(j, 0) = A(j, j) / unit;
    sort(values.data, n, 1, Z, {});
    fix_signs(Z, {});
    store(values, problem.out[0], problem.count);
    store(Z, problem.out[1], problem.count);
    return L::bits(done);
  }

  static V dot(Block A, Index p, Index q) {
    V sum{};
    for (Index i = 0; i < A.rows; ++i) sum += A(i, p) * A(i, q);
    return sum;
  }

  /// The one-sided Jacobi method. A wide matrix is taken as its transpose.
  static unsigned svd(const LaneProblem<R>& problem) {
    const bool is_wide = problem.rows < problem.cols;
    const Index n = std::min(problem.rows, problem.cols);
    const Block A{static_cast<V*>(problem.workspace), std::max(problem.rows, problem.cols), n};
    const Block Z{A.end(), problem.out[1] == nullptr ? 0 : n, n};
    const Block values{Z.end(), n, 1};
    const LaneInput<R>& a = problem.a;
    const V largest = load(is_wide ? LaneInput<R>{a.data, a.step, a.across, a.down} : a, problem.count, A);
    const V unit = L::unit_scale(largest);
    scale(A, unit);
    set_identity(Z);
    // A shorter column has no direction to give U, and two such squares times ε² would underflow.
    constexpr R least_square = is_single<R> ? 0x1p-38 : 0x1p-400;
    const R tolerance = static_cast<R>(A.rows) * eps * eps;
    const Flags wanted = is_ordinary(largest);
    Flags done = both(wanted, sweep_until_done(n, [&](Index p, Index q) {
                        const V pp = dot(A, p, p);
                        const V qq = dot(A, q, q);
                        const V pq = dot(A, p, q);
                        const Flags has_length = both(pp > least_square, qq > least_square);
                        const Flags active = both(both(wanted, has_length), pq * pq > tolerance * pp * qq);
                        if (!L::any(active)) return active;
                        const Rotation rotation(pp, qq, pq, active);
                        rotation.apply(A, p, q);
                        rotation.apply(Z, p, q);
                        return active;
                      }));
    for (Index j = 0; j < n; ++j) {
      const V square = dot(A, j, j);
      const V length = L::root(square);
      done = both(done, square > least_square);
      values(j, 0) = length / unit;
      scale({&A(0, j), Z.rows == 0 ? 0 : A.rows, 1}, 1 / length);
    }
    const Block left{A.data, Z.rows == 0 ? 0 : A.rows, n};
    sort(values.data, n, -1, left, Z);
    fix_signs(is_wide ? left : Z, is_wide ? Z : left);
    store(values, problem.out[0], problem.count);
    store(is_wide ? Z : left, problem.out[1], problem.count);
    store(is_wide ? left : Z, problem.out[2], problem.count);
    return L::bits(done);
  }

  /// Brings the rows of [A B] near 1 in A. The drivers would scale the columns too, so those must not need it.
  static Flags equilibrate(Block A, Block whole, V* scales) {
    constexpr R least_column = 0x1p-10;
    Flags ordinary = Flags{} == Flags{};
    for (Index i = 0; i < A.rows; ++i) {
      V size{};
      for (Index j = 0; j < A.cols; ++j) size = larger(L::size(A(i, j)), size);
      ordinary = both(ordinary, is_ordinary(size));
      scales[i] = L::unit_scale(size);
    }
    for (Index j = 0; j < whole.cols; ++j) {
      V size{};
      for (Index i = 0; i < A.rows; ++i) size = larger(L::size(whole(i, j) *= scales[i]), size);
      if (j < A.cols) ordinary = both(ordinary, size >= least_column);
    }
    return ordinary;
  }

  /// Gaussian elimination of the leading square with partial pivoting, which leaves L and U there. Returns the sign of
  /// the permutation.
  static V eliminate(Block M) {
    const Index n = M.rows;
    V sign = constant(1);
    for (Index k = 0; k < n; ++k) {
      V largest = L::size(M(k, k));
      V pivot = constant(static_cast<R>(k));
      for (Index i = k + 1; i < n; ++i) {
        pivot = L::size(M(i, k)) > largest ? constant(static_cast<R>(i)) : pivot;
        largest = larger(L::size(M(i, k)), largest);
      }
      for (Index i = k + 1; i < n; ++i) {
        const Flags is_pivot = pivot == static_cast<R>(i);
        if (!L::any(is_pivot)) continue;
        for (Index j = 0; j < M.cols; ++j) swap_where(is_pivot, M(k, j), M(i, j));
        sign = is_pivot ? -sign : sign;
      }
      for (Index i = k + 1; i < n; ++i) M(i, k) /= M(k, k);
      for (Index j = k + 1; j < M.cols; ++j) {
        const V factor = M(k, j);
        for (Index i = k + 1; i < n; ++i) M(i, j) -= M(i, k) * factor;
      }
    }
    return sign;
  }

  /// Whether U has not grown, and (L·U)⁻¹ is certainly modest: no entry of a triangle's inverse exceeds that of its
  /// comparison matrix, in which all terms add up (Higham, Accuracy and Stability of Numerical Algorithms, §8.3).
  static Flags is_clearly_regular(Block M, V* bound) {
    const Index n = M.rows;
    for (Index i = 0; i < n; ++i) bound[i] = constant(1);
    for (Index k = 0; k < n; ++k) {
      for (Index i = k + 1; i < n; ++i) bound[i] += L::size(M(i, k)) * bound[k];
    }
    V growth{};
    V total{};
    for (Index k = n - 1; k >= 0; --k) {
      total += bound[k] /= L::size(M(k, k));
      for (Index i = 0; i < k; ++i) bound[i] += L::size(M(i, k)) * bound[k];
      for (Index i = 0; i <= k; ++i) growth = larger(L::size(M(i, k)), growth);
    }
    return both(total < max_condition, growth <= static_cast<R>(growth_limit(n)));
  }

  /// X = A⁻¹·B in out[0], and the determinant in out[1], if they are given. Without b's data, B is the identity.
  static unsigned solve(const LaneProblem<R>& problem) {
    const Index n = problem.rows;
    const Block A{static_cast<V*>(problem.workspace), n, n};
    const Block B{A.end(), n, problem.sides};
    const Block whole{A.data, n, n + B.cols};
    V* const scales = B.end();
    Flags done = is_ordinary(load(problem.a, problem.count, A));
    if (problem.b.data == nullptr) set_identity(B);
    for (Index j = 0; j < B.cols && problem.b.data != nullptr; ++j) {
      const LaneInput<R>& b = problem.b;
      const V size = load({b.data + j * b.across, b.step, b.down, 0}, problem.count, {&B(0, j), n, 1});
      done = both(done, is_ordinary(size) | (size == 0));
    }
    done = both(done, equilibrate(A, whole, scales));
    V determinant = eliminate(whole);
    done = both(done, is_clearly_regular(A, scales + n));
    for (Index k = 0; k < n && problem.out[1] != nullptr; ++k) {
      determinant *= A(k, k) / scales[k];
      done = both(done, is_ordinary(L::size(determinant)));
    }
    V poison{};
    for (Index j = 0; j < B.cols; ++j) {
      for (Index k = n - 1; k >= 0; --k) {
        const V x = B(k, j) /= A(k, k);
        poison += x * 0;
        for (Index i = 0; i < k; ++i) B(i, j) -= A(i, k) * x;
      }
    }
    store(B, problem.out[0], problem.count);
    if (problem.out[1] != nullptr) store({&determinant, 1, 1}, problem.out[1], problem.count);
    return L::bits(both(done, poison == 0));
  }
};

}  // namespace
}  // namespace eigenworks::kernels
