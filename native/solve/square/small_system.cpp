#include "solve/square/small_system.hpp"

#include "core/entrywise.hpp"
#include "kernels/small.hpp"

namespace eigenworks {
namespace {

/// Beyond this the blocked LU is as fast.
constexpr Index max_small_order = 16;

bool solve_in_one_lane(Operand<double> A, View<const double> B, double* x, double* determinant) {
  const Index n = A.rows();
  if (n == 0 || n > max_small_order || B.cols > max_small_order) return false;
  StackBuffer<double, kernels::lane_workspace(max_small_order)> workspace;
  const kernels::LaneProblem<double> problem{1,
                                             n,
                                             n,
                                             B.cols,
                                             kernels::lane_input<double>(A, 0),
                                             kernels::lane_input<double>(B, 0),
                                             {x, determinant},
                                             workspace.first(0).data()};
  return kernels::Small<kernels::OneLane<double>>::solve(problem) != 0;
}

}  // namespace

bool try_small_solve(Operand<double> A, View<double> B) {
  StackBuffer<double, max_small_order * max_small_order> room;
  double* x = room.first(0).data();
  if (!solve_in_one_lane(A, B, x, nullptr)) return false;
  copy(View<double>{x, B.rows, B.cols, B.rows}, B);
  return true;
}

bool try_small_inverse(Operand<double> A, View<double> X) {
  if (X.rows > max_small_order) return false;
  set_identity(X);
  return try_small_solve(A, X);
}

std::optional<double> try_small_determinant(Operand<double> A) {
  double determinant = 0;
  return solve_in_one_lane(A, {}, nullptr, &determinant) ? std::optional(determinant) : std::nullopt;
}

}  // namespace eigenworks
