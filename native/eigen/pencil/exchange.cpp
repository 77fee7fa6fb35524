#include "eigen/pencil/exchange.hpp"

#include "core/entrywise.hpp"
#include "dense/factor/complete_pivoting.hpp"

namespace eigenworks {
namespace {

using Small = StackMatrix<double, 4>;

/// What an exchange may leave below the new blocks, beside each matrix's largest entry.
constexpr double exchange_tolerance = 20 * epsilon<double>;
/// The exchange itself, and steps of Newton's method on what it leaves.
constexpr int max_exchange_rounds = 3;

/// This is always stable, for H and for B on their own scales (Camps, Mastronardi, Vandebril and Van Dooren, 2020).
template <class T>
void exchange_values(const PencilProblem<T>& form, Index k) {
  const Range pair{k, k + 2};
  const View<T> H = form.H.block(pair, pair);
  const View<T> B = form.B.block(pair, pair);
  const bool upper_is_infinite = B(0, 0) == T(0), lower_is_infinite = B(1, 1) == T(0);
  // Both matrices are brought near 1, so that no product below underflows.
  const double h = unit_scale<T>(largest_part(H)), b = unit_scale<T>(largest_part(B));
  const auto cross = [&](Index j) { return std::pair(H(0, j) * h * (B(1, 1) * b), H(1, 1) * h * (B(0, j) * b)); };
  const auto [upper, lower] = cross(0);
  const T coupling = cross(1).first - cross(1).second;
  // The first column becomes the eigenvector of the lower value.
  form.rotate_columns(pair, k, Rotator<T>::along(coupling, lower - upper));
  const View<T> guide = largest_part(upper) >= largest_part(lower) && !lower_is_infinite ? B : H;
  form.rotate_rows(pair, k, Rotator<T>::along(guide(0, 0), guide(1, 0)));
  H(1, 0) = B(1, 0) = 0;
  if (lower_is_infinite) B(0, 0) = 0;
  if (upper_is_infinite) B(1, 1) = 0;
}

/// Rotates the columns of X onto the leading axes. `rotate(k, g)` is told of each rotator.
template <class Rotate>
void align_with_axes(View<double> X, const Rotate& rotate) {
  for (Index j = 0; j < X.cols; ++j) {
    for (Index i = X.rows - 2; i >= j; --i) {
      const auto g = Rotator<double>::along(X(i, j), X(i + 1, j));
      g.adjoint().apply_to_rows(X, i);
      rotate(i, g);
    }
  }
}

/// Moves the eigenvalues of the diagonal block `moving` to the top of a small pencil with two blocks. If R and L solve
/// M(other, other)·R − L·M(moving, moving) = M(other, moving) for both matrices M, then the deflating subspaces have
/// the identity in the rows `moving`, and −R or −L in the others (Kågström, 1993).
void move_to_top(const PencilProblem<double>& local, Range moving, Range other) {
  const Index size = other.size() * moving.size();
  const auto place = [&](Index i, Index j) { return i + j * other.size(); };
  StackMatrix<double, largest_block_system> system(2 * size, 2 * size);
  std::array<double, largest_block_system> x{};
  fill(system, 0);
  for (Index side = 0; side < 2; ++side) {
    const View<double> M = local.matrices()[side];
    for (Index j = 0; j < moving.size(); ++j) {
      for (Index i = 0; i < other.size(); ++i) {
        const Index row = side * size + place(i, j);
        for (Index k = 0; k < other.size(); ++k) system(row, place(k, j)) = M.block(other, other)(i, k);
        for (Index k = 0; k < moving.size(); ++k) system(row, size + place(i, k)) = -M.block(moving, moving)(k, j);
        x[row] = -M.block(other, moving)(i, j);
      }
    }
  }
  solve_with_complete_pivoting<double>(system, x, epsilon<double>);

  const Range all{0, local.H.rows};
  for (Index side = 0; side < 2; ++side) {
    Small subspace(all.size(), moving.size());
    set_identity(subspace.row_range(moving));
    copy(View<double>{&x[side * size], other.size(), moving.size(), other.size()}, subspace.row_range(other));
    align_with_axes(subspace, [&](Index k, Rotator<double> g) {
      side == 0 ? local.rotate_columns(all, k, g) : local.rotate_rows(all, k, g);
    });
  }
}

/// Each of `count` vectors of `Order` entries ← Uᵀ times it. Its entries are `along` apart, and the next is `across`.
template <Index Order>
void transform_vectors(double* first, Index count, Index along, Index across, View<const double> U) {
  double u[Order][Order];
  for (Index j = 0; j < Order; ++j) std::copy_n(&U(0, j), Order, u[j]);
#pragma omp simd
  for (Index v = 0; v < count; ++v) {
    double* const x = first + v * across;
    const double x0 = x[0], x1 = x[along], x2 = x[2 * along], x3 = x[(Order - 1) * along];
#pragma GCC unroll 4
    for (Index j = 0; j < Order; ++j) {
      const double sum = x0 * u[j][0] + x1 * u[j][1] + x2 * u[j][2];
      x[j * along] = Order == 4 ? sum + x3 * u[j][Order - 1] : sum;
    }
  }
}

/// Gives the rest of the form what has happened within the blocks `at`.
template <Index Order>
void complete_exchange(const PencilProblem<double>& form, Range at, View<const double> Q, View<const double> Z) {
  for (const View<double> M : form.matrices()) {
    transform_vectors<Order>(M.from(at.begin, at.end).data, M.cols - at.end, 1, M.stride, Q);
    transform_vectors<Order>(&M(0, at.begin), at.begin, M.stride, 1, Z);
  }
  transform_vectors<Order>(form.Q.col_range(at).data, form.Q.rows, form.Q.stride, 1, Q);
  transform_vectors<Order>(form.Z.col_range(at).data, form.Z.rows, form.Z.stride, 1, Z);
}

bool exchange_with_pair(const PencilProblem<double>& form, Index first, Index upper, Index lower) {
  const Index order = upper + lower;
  const Range at{first, first + order};
  Small H(order, order), B(order, order), Q(order, order), Z(order, order);
  const PencilProblem<double> local{H, B, Q, Z};
  std::array<double, 2> factors{};
  for (std::size_t side = 0; side < 2; ++side) {
    copy(form.matrices()[side].block(at, at), local.matrices()[side]);
    factors[side] = unit_scale<double>(largest_part(local.matrices()[side]));
    scale(local.matrices()[side], factors[side]);
    set_identity(local.bases()[side]);
  }

  // The one block of order 1, if there is one, may be an infinite value.
  const Index single = upper == 1 ? 0 : order - 1;
  const bool infinite = order == 3 && B(single, single) == 0;
  const Range new_place = infinite ? Range{0, 1} + (order - 1 - single) : Range{};
  const Range top{0, lower}, bottom{lower, order};
  const std::array leftovers{H.block(bottom, top), B.block(bottom, top), B.block(new_place, new_place)};
  const auto is_negligible = [](View<double> M) { return largest_part(M) <= exchange_tolerance; };
  move_to_top(local, {upper, order}, {0, upper});
  for (int round = 1; !std::ranges::all_of(leftovers, is_negligible); ++round) {
    if (round == max_exchange_rounds) return false;
    move_to_top(local, top, bottom);
  }
  for (const View<double> M : leftovers) fill(M, 0);
  for (const Range block : {top, bottom}) {
    if (block.size() == 2) standardize_pair(local, block.begin);
  }

  for (std::size_t side = 0; side < 2; ++side) {
    scale(local.matrices()[side], 1 / factors[side]);
    copy(local.matrices()[side], form.matrices()[side].block(at, at));
  }
  (order == 3 ? complete_exchange<3> : complete_exchange<4>)(form, at, Q, Z);
  return true;
}

}  // namespace

template <Scalar T>
bool exchange_blocks(const PencilProblem<T>& form, Index first, Index upper, Index lower) {
  if constexpr (!is_complex<T>) {
    if (upper + lower > 2) return exchange_with_pair(form, first, upper, lower);
  }
  exchange_values(form, first);
  return true;
}

template bool exchange_blocks(const PencilProblem<double>&, Index, Index, Index);
template bool exchange_blocks(const PencilProblem<Complex>&, Index, Index, Index);

}  // namespace eigenworks
