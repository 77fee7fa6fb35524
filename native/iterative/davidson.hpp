#pragma once

#include "iterative/eigenproblem.hpp"

namespace eigenworks {

enum class Correction { diagonal, jacobi_davidson, incomplete };

/// Block Davidson (Berry et al., 2003, §3.6). An iteration adds a correction for each unsettled pair. A restart keeps
/// the Ritz vectors of this iteration and of the last (Stathopoulos and Saad, 1998). Where the entries of H are not to
/// be had, the diagonal and incomplete corrections are the residuals themselves.
template <Scalar T>
RitzPairs<T> davidson(const Search<T>& search, Correction correction, const Context& ctx);

}  // namespace eigenworks
