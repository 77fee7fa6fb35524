#pragma once

#include <vector>

#include "core/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// A·P = Q·R with the longest remaining column first at each step, so that |R(j, j)| descends. It is stored as by
/// `householder_qr`. Returns P: column j of A·P is column order[j] of A.
template <Scalar T>
std::vector<Index> pivoted_qr(View<T> A, std::span<T> tau, const Context& ctx);

}  // namespace eigenworks
