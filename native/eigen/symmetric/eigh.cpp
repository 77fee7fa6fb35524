#include "eigen/symmetric/eigh.hpp"

#include "blas/drivers.hpp"
#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "dense/phases.hpp"
#include "dense/transforms/block_reflector.hpp"
#include "eigen/symmetric/chase_to_tridiagonal.hpp"
#include "eigen/symmetric/eigh_tridiagonal.hpp"
#include "eigen/symmetric/jacobi.hpp"
#include "eigen/symmetric/reduce_to_band.hpp"
#include "eigen/symmetric/tridiagonalize.hpp"
#include "eigen/tridiagonal/qr_iteration.hpp"

namespace eigenworks {
namespace {

/// A = Q·T·Qᴴ with Q = dense·chase. Either factor may be the identity.
template <class T>
struct Reduced {
  Reduced(Index n, Scratch* scratch)
      : entries(2 * n, scratch), tridiagonal{entries.first(n), entries.subspan(n, std::max<Index>(0, n - 1))} {}

  Buffer<double> entries;
  Tridiagonal tridiagonal;
  ReflectorSequence<T> dense;
  ChaseReflectors<T> chase;
};

/// Solves the tridiagonal problem and carries the wanted vectors back.
template <class T>
EighSolution<T> finish(Reduced<T>& reduced, const EighOptions& options, View<T> storage, const Context& ctx) {
  Request<Real<T>> request{options.subset, options.vectors, {}};
  if constexpr (!is_complex<T>) request.storage = storage;
  const double solver_share = options.vectors ? 0.4 : 1;
  EighSolution<Real<T>> real =
      solve_tridiagonal(reduced.tridiagonal, options.method, request, ctx.part(0, solver_share));
  EighSolution<T> solution{{std::move(real.values), {}, real.rescued}, real.method};
  if (!options.vectors) return solution;

  ctx.stage("back-transformation", solver_share, 1, [&](const Context& stage) {
    solution.vectors =
        embed(std::move(real.vectors), reduced.tridiagonal.size(), std::ssize(solution.values), storage, stage);
    const double chase_share = reduced.chase.empty() ? 0 : 0.5;
    reduced.chase.apply(solution.vectors, stage.part(0, chase_share));
    reduced.dense.apply(solution.vectors, stage.part(chase_share, 1));
    fix_phases(solution.vectors, stage);
  });
  return solution;
}

template <class T>
EighSolution<T> by_reduction(View<T> A, const EighOptions& options, const Context& ctx, const EighTuning& tuning) {
  const Index n = A.rows;
  const bool two_stage = options.reduction == Reduction::two_stage;
  const Index band = std::min(two_stage ? tuning.band : 1, n - 1);
  const double share = options.vectors ? 0.4 : 0.9;
  const bool all_vectors = options.subset.is_everything(n);
  Reduced<T> reduced(n, ctx.scratch());
  const Buffer<T> tau(n - std::max<Index>(band, 1), ctx.scratch());

  ctx.stage("reduction", 0, two_stage ? 0.8 * share : share, [&](const Context& stage) {
    if (!two_stage) {
      tridiagonalize(A, reduced.tridiagonal, tau, stage);
    } else if (n > 1) {
      reduce_to_band(A, band, tau, stage);
    }
    if (!options.vectors) return;
    reduced.dense = {A.block({n - std::ssize(tau), n}, {0, std::ssize(tau)}), tau, ctx.scratch()};
    if (all_vectors) reduced.dense.detach(stage);
  });
  if (two_stage) {
    ctx.stage("bulge chase", 0.8 * share, share, [&](const Context& stage) {
      const View<T> diagonals{A.data, band + 1, n, A.stride + 1};
      reduced.chase = chase_to_tridiagonal<T>(diagonals, reduced.tridiagonal, options.vectors, stage);
    });
  }
  return finish(reduced, options, all_vectors ? A : View<T>{}, ctx.part(share, 1));
}

/// Q ← Q·(the eigenvectors of T).
void rotate_into(Tridiagonal T, View<double> Q, const Context& ctx) { tridiagonal_qr(T, Q, ctx); }

/// The same for any other scalar, by variant II of Van Zee, van de Geijn and Quintana-Ortí (2014): rotating a real
/// matrix and multiplying once is cheaper than rotating a complex one.
template <class Entry>
void rotate_into(Tridiagonal T, View<Entry> Q, const Context& ctx) {
  Matrix<double> W(Q.cols, Q.cols, ctx.scratch());
  set_identity(W, ctx);
  tridiagonal_qr(T, W, ctx.part(0, 0.6));
  multiply_in_place(as_real(Q), embed<Real<Entry>>(std::move(W), Q.cols, Q.cols, {}, ctx), ctx.part(0.6, 1));
}

/// The restructured QR algorithm for all pairs: Q is formed over A and rotated there, with no second square of memory.
template <class T>
EighSolution<T> by_qr_in_place(View<T> A, const Context& ctx) {
  const Index n = A.rows;
  EighSolution<T> solution{{Buffer<double>(n, ctx.scratch()), Matrix<T>::in(A, n, n)}, EighMethod::qr};
  const Buffer<double> e(n - 1, ctx.scratch());
  const Buffer<T> tau(n - 1, ctx.scratch());
  const Tridiagonal reduced{solution.values, e};
  ctx.stage("reduction", 0, 0.25, [&](const Context& stage) { tridiagonalize(A, reduced, tau, stage); });
  ctx.stage("back-transformation", 0.25, 0.4, [&](const Context& stage) { form_similarity_q(A, tau, A, stage); });
  ctx.stage("qr", 0.4, 1, [&](const Context& stage) {
    rotate_into(reduced, A, stage);
    fix_phases(A, stage);
  });
  return solution;
}

/// Jacobi and LAPACK work on the full matrix.
template <class T>
EighSolution<T> without_reduction(View<T> A, const EighOptions& options, const Context& ctx) {
  const Index n = A.rows;
  const Buffer<double> values(n);
  Matrix<T> V = options.vectors ? Matrix<T>::in(A, n, n) : Matrix<T>();
  ctx.stage(name_of(options.method), 0, 1, [&](const Context& stage) {
    if (options.method == EighMethod::lapack) {
      lapack::hermitian_eigen(A, values, options.vectors);
    } else {
      jacobi_eigen<T>(options.vectors ? copy_of(A) : Matrix<T>::in(A, n, n), values, V, stage);
    }
    fix_phases(V, stage);
  });
  return {select(values, std::move(V), options.subset), options.method};
}

template <class T>
EighSolution<T> dispatch(View<T> A, EighOptions options, const Context& ctx, const EighTuning& tuning) {
  if (options.method == EighMethod::jacobi || options.method == EighMethod::lapack) {
    if constexpr (is_single<T>) {
      throw InvalidArgument("This method has no single-precision form.");
    } else {
      return without_reduction(A, options, ctx);
    }
  }
  const Index n = A.rows;
  // How many values lie in an interval is known only after the reduction.
  const Index expected = options.subset.by_value() ? n / 4 : intersection(options.subset.index, {0, n}).size();
  if (options.reduction == Reduction::automatic) {
    const bool few_vectors = !options.vectors || ratio(expected, n) <= tuning.two_stage_share;
    options.reduction = few_vectors && n >= tuning.two_stage_order ? Reduction::two_stage : Reduction::one_stage;
  }
  if (options.vectors && options.subset.is_everything(n) && options.reduction == Reduction::one_stage) {
    const EighMethod method =
        options.method == EighMethod::automatic ? choose_method(n, n, true, false, tuning) : options.method;
    if (method == EighMethod::qr) return by_qr_in_place(A, ctx);
  }
  return by_reduction(A, options, ctx, tuning);
}

}  // namespace

template <Scalar T>
EighSolution<T> eigh(View<T> A, double largest, EighOptions options, const Context& ctx, const EighTuning& tuning) {
  if (A.rows == 0) return {{}, options.method == EighMethod::automatic ? EighMethod::qr : options.method};
  const double factor = safe_scale<T>(largest);
  scale(A, factor);
  options.subset = options.subset.scaled(std::ilogb(factor));
  EighSolution<T> solution = dispatch(A, options, ctx, tuning);
  scale(solution.values, 1 / factor);
  return solution;
}

template <Scalar T>
EighSolution<T> eigh_banded(View<T> lower, const EighOptions& options, View<T> storage, const Context& ctx) {
  double largest = 0;
  for (Index j = 0; j < lower.cols; ++j) largest = std::max(largest, largest_part(lower.col(j)));
  const double factor = safe_scale<T>(largest);
  scale(lower, factor);
  EighOptions scaled = options;
  scaled.subset = options.subset.scaled(std::ilogb(factor));

  Reduced<T> reduced(lower.cols, ctx.scratch());
  const double share = options.vectors ? 0.2 : 0.7;
  ctx.stage("bulge chase", 0, share, [&](const Context& stage) {
    reduced.chase = chase_to_tridiagonal<T>(lower, reduced.tridiagonal, options.vectors, stage);
  });
  EighSolution<T> solution = finish(reduced, scaled, storage, ctx.part(share, 1));
  scale(solution.values, 1 / factor);
  return solution;
}

#define INSTANTIATE(T)                                                                            \
  template EighSolution<T> eigh(View<T>, double, EighOptions, const Context&, const EighTuning&); \
  template EighSolution<T> eigh_banded(View<T>, const EighOptions&, View<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE
template EighSolution<float> eigh(View<float>, double, EighOptions, const Context&, const EighTuning&);

}  // namespace eigenworks
