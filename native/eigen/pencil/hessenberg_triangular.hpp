#pragma once

#include "eigen/pencil/pencil_form.hpp"

namespace eigenworks {

struct HessenbergTriangularTuning {
  /// The columns of a panel. Its rotations are multiplied out in windows of twice this order.
  Index panel = 48;
  /// Up to this order each sweep updates everything at once.
  Index unblocked_order = 128;
  /// The rotations that B hands on to H at a time.
  Index handover = 64;
  double entries_per_thread = 20000;
};

/// Makes H upper Hessenberg while the triangular B stays so, by rotations whose updates are gathered into products
/// (Kågström, Kressner, Quintana-Ortí and Quintana-Ortí, 2008). The first row and column of each basis stay as they
/// are.
template <Scalar T>
void reduce_to_hessenberg_triangular(const PencilProblem<T>& problem, const Context& ctx,
                                     const HessenbergTriangularTuning& tuning = {});

}  // namespace eigenworks
