#include "svd/dense/by_reduction.hpp"

#include "dense/columns.hpp"
#include "dense/factor/tall_qr.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/block_reflector.hpp"
#include "svd/bidiagonal/qr_iteration.hpp"
#include "svd/dense/bidiagonalize.hpp"
#include "svd/dense/one_sided.hpp"
#include "svd/dense/solve_bidiagonal.hpp"
#include "svd/dense/two_stage.hpp"

namespace eigenworks {
namespace {

/// B's vectors are real. If the final ones are too, B's can be computed in the corners of their storage.
template <class T>
SvdStorage<Real<T>> corners([[maybe_unused]] SvdStorage<T> storage, [[maybe_unused]] Index n) {
  if constexpr (is_complex<T>) {
    return {};
  } else {
    return {storage.U.empty() ? storage.U : storage.U.block({0, n}, {0, n}), storage.V};
  }
}

template <class T>
SvdSolution<T> values_of(SvdSolution<Real<T>>& real) {
  return {{std::move(real.values), {}, {}, real.rescued}, real.method};
}

template <class T>
SvdSolution<T> by_two_sided(View<T> A, bool two_stage, const SvdOptions& options, SvdStorage<T> storage,
                            const Context& ctx) {
  const Index n = A.cols;
  const Index band = two_stage ? std::min(options.tuning.band, n) : 1;
  const double share = options.vectors ? 0.45 : 0.9;
  const OwnedBidiagonal B(n, ctx.scratch());
  const Buffer<T> left_tau(n, ctx.scratch());
  const Buffer<T> right_tau(n - band, ctx.scratch());
  ctx.stage("reduction", 0, two_stage ? 0.85 * share : share, [&](const Context& stage) {
    if (two_stage) return reduce_to_upper_band(A, band, left_tau, right_tau, stage);
    bidiagonalize(A, B, left_tau, right_tau, stage);
  });
  ChaseSides<T> chase;
  if (two_stage) {
    ctx.stage("bulge chase", 0.85 * share, share,
              [&](const Context& stage) { chase = chase_to_bidiagonal<T>(A, band, B, options.vectors, stage); });
  }
  ReflectorSequence<T> Q(A, left_tau, ctx.scratch());
  ReflectorSequence<T> P(transposed(A.block({0, n - band}, {band, n})), right_tau, ctx.scratch());
  if (storage.U.data == A.data) {
    Q.detach(ctx);
    P.detach(ctx);
  }

  SvdSolution<Real<T>> real =
      solve_bidiagonal(B, options, corners(storage, n), ctx.part(share, options.vectors ? 0.65 : 1));
  SvdSolution<T> solution = values_of<T>(real);
  if (!options.vectors) return solution;
  ctx.stage("back-transformation", 0.65, 1, [&](const Context& stage) {
    const Index k = std::ssize(solution.values);
    const auto carry_back = [&](View<T> Z, ChaseReflectors<T>& inner, const ReflectorSequence<T>& outer,
                                const Context& part) {
      const double inner_share = two_stage ? 0.5 : 0;
      inner.apply(Z.block({0, n}, {0, k}), part.part(0, inner_share));
      outer.apply(Z, part.part(inner_share, 1));
    };
    solution.U = embed(std::move(real.U), A.rows, options.full ? A.rows : k, storage.U, stage);
    solution.V = embed(std::move(real.V), n, k, storage.V, stage);
    carry_back(solution.U, chase.left, Q, stage.part(0, 0.5));
    carry_back(solution.V, chase.right, P, stage.part(0.5, 1));
  });
  return solution;
}

/// All triplets of a small matrix. The reflectors are multiplied out and then rotated, which needs no blocks.
template <class T>
SvdSolution<T> by_qr_in_place(View<T> A, SvdStorage<T> storage, const Context& ctx) {
  const Index n = A.cols;
  SvdSolution<T> solution{{Buffer<double>(n, ctx.scratch()), Matrix<T>::in(storage.U, A.rows, n, ctx.scratch()),
                           Matrix<T>::in(storage.V, n, n, ctx.scratch())},
                          SvdMethod::qr};
  const Buffer<double> e(n - 1, ctx.scratch());
  const Buffer<T> tau(2 * n - 1, ctx.scratch());
  const Bidiagonal B{solution.values, e};
  ctx.stage("reduction", 0, 0.3,
            [&](const Context& stage) { bidiagonalize(A, B, tau.first(n), tau.subspan(n), stage); });
  ctx.stage("back-transformation", 0.3, 0.5, [&](const Context& stage) {
    copy(transposed(A.block({0, n - 1}, {1, n})), solution.V.block({1, n}, {0, n - 1}));
    form_similarity_q<T>(solution.V, tau.subspan(n), solution.V, stage);
    form_q<T>(A, tau.first(n), solution.U, stage);
  });
  ctx.stage("qr", 0.5, 1, [&](const Context& stage) {
    in_doubles(as_real(solution.U), [&](View<double> U) {
      in_doubles(as_real(solution.V), [&](View<double> V) { bidiagonal_qr(B, U, V, stage); });
    });
  });
  return solution;
}

template <class T>
SvdSolution<T> by_one_sided(View<T> A, const SvdOptions& options, SvdStorage<T> storage, const Context& ctx) {
  const Index n = A.cols;
  const OwnedBidiagonal B(n, ctx.scratch());
  const Matrix<T> vectors(n - 1, n - 1);
  const Buffer<T> tau(n - 1);
  const double share = options.vectors ? 0.6 : 0.95;
  ctx.stage("reduction", 0, share, [&](const Context& stage) {
    bidiagonalize_one_sided(A, B, vectors, tau, stage, options.tuning.one_sided);
  });

  // A left vector is repaired against those of all larger values, so they are needed too.
  SvdOptions leading = options;
  if (options.vectors) leading.subset = {{0, options.subset.index.end}, options.subset.low};
  SvdSolution<Real<T>> real = solve_bidiagonal<Real<T>>(B, leading, {}, ctx.part(share, options.vectors ? 0.75 : 1));
  SvdSolution<T> solution = values_of<T>(real);
  if (!options.vectors) return solution;

  ctx.stage("back-transformation", 0.75, 1, [&](const Context& stage) {
    const Index k = std::ssize(solution.values);
    solution.V = embed(std::move(real.V), n, k, storage.V, stage);
    ReflectorSequence<T>(vectors, tau).apply(solution.V, stage.part(0, 0.3));

    // Column j of U₁U₂ is off by about ε·σ₁/σⱼ, which a QR factorization removes at no cost to the residual.
    const Matrix<T> drifted(A.rows, k);
    multiply(as_real(A), embed<Real<T>>(std::move(real.U), n, k, {}, stage), as_real(drifted), stage.part(0.3, 0.5));
    solution.U = Matrix<T>::in(storage.U, A.rows, options.full ? A.rows : k);
    remove_drift<T>(drifted, solution.U, stage.part(0.5, 1));
  });
  solution.select(options.subset);
  return solution;
}

template <class T>
SvdSolution<T> directly(View<T> A, const SvdOptions& options, SvdStorage<T> storage, const Context& ctx) {
  const Index n = A.cols;
  const double share = options.subset.by_value() ? 0.25 : ratio(intersection(options.subset.index, {0, n}).size(), n);
  const bool favoured =
      n >= options.tuning.two_stage_order && (!options.vectors || share <= options.tuning.two_stage_share);
  const bool two_stage =
      options.reduction == SvdReduction::automatic ? favoured : options.reduction == SvdReduction::two_stage;
  const bool by_qr = options.method == SvdMethod::automatic || options.method == SvdMethod::qr;
  const bool all_thin = options.vectors && options.subset.is_everything(n) && !(options.full && A.rows > n);
  if (by_qr && all_thin && !two_stage && A.rows <= options.tuning.in_place_rows) return by_qr_in_place(A, storage, ctx);
  return by_two_sided(A, two_stage, options, storage, ctx);
}

}  // namespace

template <Scalar T>
SvdSolution<T> svd_by_reduction(View<T> A, const SvdOptions& options, SvdStorage<T> storage, const Context& ctx) {
  if (options.reduction == SvdReduction::one_sided) return by_one_sided(A, options, storage, ctx);
  if (ratio(A.rows, A.cols) < options.tuning.qr_first_aspect || A.rows <= options.tuning.qr_first_above_rows)
    return directly(A, options, storage, ctx);

  const double tall = 1 - ratio(A.cols, A.rows + A.cols) * 2;
  const double factored = options.vectors ? 0.4 * tall : tall;
  const double solved = options.vectors ? 1 - 0.6 * tall : 1;
  const TallQr<T> qr = ctx.stage_for("qr factorization", 0, factored,
                                     [&](const Context& stage) { return TallQr<T>(A, stage, options.full); });
  SvdOptions square = options;
  square.full = false;
  SvdSolution<T> solution =
      directly<T>(qr.triangle(ctx.scratch()), square, {{}, storage.V}, ctx.part(factored, solved));
  if (!options.vectors) return solution;
  ctx.stage("back-transformation", solved, 1, [&](const Context& stage) {
    solution.U =
        qr.multiply_q(std::move(solution.U), options.full ? A.rows : std::ssize(solution.values), storage.U, stage);
  });
  return solution;
}

template SvdSolution<double> svd_by_reduction(View<double>, const SvdOptions&, SvdStorage<double>, const Context&);
template SvdSolution<Complex> svd_by_reduction(View<Complex>, const SvdOptions&, SvdStorage<Complex>, const Context&);
template SvdSolution<float> svd_by_reduction(View<float>, const SvdOptions&, SvdStorage<float>, const Context&);

}  // namespace eigenworks
