#pragma once

#include "eigen/symmetric/options.hpp"
#include "eigen/tridiagonal/tridiagonal.hpp"

namespace eigenworks {

/// The method that 'auto' chooses when `count` of n pairs are wanted.
EighMethod choose_method(Index n, Index count, bool vectors, bool is_graded = false, const EighTuning& tuning = {});

/// Solves a tridiagonal problem of any scale as one stage. T is destroyed. The signs of the vectors are arbitrary.
template <std::floating_point Entry = double>
EighSolution<Entry> solve_tridiagonal(Tridiagonal T, EighMethod method, Request<Entry> request, const Context& ctx);

/// The same with signs fixed, as users get it.
EighSolution<double> eigh_tridiagonal(Tridiagonal T, EighMethod method, const Request<double>& request,
                                      const Context& ctx);

}  // namespace eigenworks
