#include "svd/dense/solve_bidiagonal.hpp"

#include "dense/columns.hpp"
#include "svd/bidiagonal/selected_triplets.hpp"
#include "svd/bidiagonal/values.hpp"

namespace eigenworks {
namespace {

/// Deflation would turn the exact zeros of a singular B into rounding errors.
template <class Entry = double>
void by_divide_and_conquer(Bidiagonal B, View<Entry> U, View<Entry> V, const SvdOptions& options, const Context& ctx) {
  const Index zeros = std::ranges::count(B.d, 0.0) > 0 ? SingularValueCounter(B).at_most(0) : 0;
  bidiagonal_divide_and_conquer(B, U, V, ctx, options.tuning.divide_and_conquer);
  std::ranges::fill(B.d.last(zeros), 0.0);
}

Buffer<double> find_values(Bidiagonal B, const SvdOptions& options, const Context& ctx) {
  if (options.method == SvdMethod::qr || options.method == SvdMethod::divide_and_conquer) {
    if (options.method == SvdMethod::qr) {
      bidiagonal_qr(B, {}, {}, ctx);
    } else {
      by_divide_and_conquer(B, {}, {}, options, ctx);
    }
    return Buffer<double>(slice(B.d, options.subset.locate_descending(B.d)));
  }
  // MRRR is a method for vectors, and takes its values from bisection.
  if (options.method == SvdMethod::mrrr || options.method == SvdMethod::bisection) {
    const SingularValueCounter counter(B);
    return counter.find(counter.locate(options.subset), ctx);
  }
  return fastest_singular_values(B, options.subset, ctx);
}

/// `solve` fills U and V for all the values, and leaves those in B's diagonal.
template <class Entry, class Solve>
Triplets<Entry> select_from_all(Bidiagonal B, const Subset& subset, SvdStorage<Entry> storage, const Context& ctx,
                                const Solve& solve) {
  const Index n = B.size();
  Triplets<Entry> all{
      {}, Matrix<Entry>::in(storage.U, n, n, ctx.scratch()), Matrix<Entry>::in(storage.V, n, n, ctx.scratch())};
  solve(all.U, all.V);
  all.values = Buffer<double>(B.d, ctx.scratch());
  all.select(subset);
  return all;
}

/// Divide and conquer multiplies its vectors, which is worth doing in floats. The others work in double throughout.
template <class Entry>
Triplets<Entry> find_triplets(Bidiagonal B, SvdMethod method, const SvdOptions& options, SvdStorage<Entry> storage,
                              const Context& ctx) {
  if (method == SvdMethod::divide_and_conquer) {
    return select_from_all(B, options.subset, storage, ctx,
                           [&](View<Entry> U, View<Entry> V) { by_divide_and_conquer(B, U, V, options, ctx); });
  }
  if constexpr (is_single<Entry>) {
    Triplets<double> found = find_triplets<double>(B, method, options, {}, ctx);
    return {std::move(found.values), narrowed(std::move(found.U), storage.U, ctx),
            narrowed(std::move(found.V), storage.V, ctx), found.rescued};
  } else {
    if (method == SvdMethod::mrrr) return selected_triplets(B, VectorMethod::mrrr, options.subset, storage, ctx);
    if (method == SvdMethod::bisection)
      return selected_triplets(B, VectorMethod::inverse_iteration, options.subset, storage, ctx);
    return select_from_all(B, options.subset, storage, ctx, [&](View<double> U, View<double> V) {
      set_identity(U, ctx);
      set_identity(V, ctx);
      bidiagonal_qr(B, U, V, ctx);
    });
  }
}

SvdMethod choose_method(Bidiagonal B, const SvdOptions& options) {
  if (B.size() <= options.tuning.qr_order) return SvdMethod::qr;
  const double share = ratio(SingularValueCounter(B).locate(options.subset).size(), B.size());
  return share <= options.tuning.mrrr_share ? SvdMethod::mrrr : SvdMethod::divide_and_conquer;
}

template <class Entry>
SvdSolution<Entry> solve_with_vectors(Bidiagonal B, const SvdOptions& options, SvdStorage<Entry> storage,
                                      const Context& ctx) {
  const auto attempt = [&](SvdMethod method) {
    return ctx.stage_for(name_of(method), 0, 1, [&](const Context& stage) {
      return SvdSolution<Entry>{find_triplets(OwnedBidiagonal(B, ctx.scratch()), method, options, storage, stage),
                                method};
    });
  };
  if (options.method != SvdMethod::automatic) return attempt(options.method);
  const SvdMethod first = choose_method(B, options);
  try {
    return attempt(first);
  } catch (const NoConvergence&) {
    return attempt(first == SvdMethod::qr ? SvdMethod::divide_and_conquer : SvdMethod::qr);
  }
}

}  // namespace

template <std::floating_point Entry>
SvdSolution<Entry> solve_bidiagonal(Bidiagonal B, SvdOptions options, SvdStorage<Entry> storage, const Context& ctx) {
  const double factor = B.normalize();
  options.subset = options.subset.scaled(std::ilogb(factor));
  SvdSolution<Entry> solution{{}, options.method};
  if (options.vectors) {
    solution = solve_with_vectors(B, options, storage, ctx);
  } else {
    ctx.stage("values", 0, 1, [&](const Context& stage) { solution.values = find_values(B, options, stage); });
  }
  scale(solution.values, 1 / factor);
  return solution;
}

template SvdSolution<double> solve_bidiagonal(Bidiagonal, SvdOptions, SvdStorage<double>, const Context&);
template SvdSolution<float> solve_bidiagonal(Bidiagonal, SvdOptions, SvdStorage<float>, const Context&);

}  // namespace eigenworks
