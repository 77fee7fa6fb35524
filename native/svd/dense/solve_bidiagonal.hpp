#pragma once

#include "svd/dense/options.hpp"

namespace eigenworks {

/// Solves a bidiagonal problem of any scale as one stage, by 'auto', 'qr', 'dc', 'mrrr' or 'bisection'. B is destroyed.
/// If the choice of 'auto' fails to converge, another method finishes.
template <std::floating_point Entry = double>
SvdSolution<Entry> solve_bidiagonal(Bidiagonal B, SvdOptions options, SvdStorage<Entry> storage, const Context& ctx);

}  // namespace eigenworks
