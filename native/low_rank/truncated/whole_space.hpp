#pragma once

#include <optional>

#include "low_rank/truncated/eigsh.hpp"
#include "low_rank/truncated/svds.hpp"

// For a small dense matrix the fastest block is the whole space. One pass then gives the projected problem, which is A
// itself, and no value can be missed. These give nothing unless the options allow that, A is small and dense, and the
// wanted values are large enough beside the norm for their residuals to vouch for their digits.
namespace eigenworks {

template <Scalar T>
std::optional<EigshSolution<T>> eigsh_in_whole_space(const LinearOperator<T>& A, Which which,
                                                     const TruncatedOptions& options, const Context& ctx);

/// For the largest values of an A with rows ≥ cols.
template <Scalar T>
std::optional<SvdsSolution<T>> svds_in_whole_space(const LinearOperator<T>& A, const TruncatedOptions& options,
                                                   const Context& ctx);

}  // namespace eigenworks
