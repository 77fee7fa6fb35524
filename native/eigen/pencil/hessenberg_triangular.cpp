#include "eigen/pencil/hessenberg_triangular.hpp"

#include "core/runtime/wavefront.hpp"
#include "eigen/general/iteration/hessenberg.hpp"
#include "eigen/general/iteration/window.hpp"
#include "eigen/pencil/sweep.hpp"

namespace eigenworks {
namespace {

/// Each column takes a sweep on rows, and B answers with a sweep on columns. The next column depends on B's trailing
/// block and on H's trailing columns, so those are updated at once. Everything else waits for the end of the panel.
template <class T>
class PanelSweeps {
 public:
  PanelSweeps(const PencilProblem<T>& problem, const HessenbergTriangularTuning& tuning, const Context& ctx)
      : problem_(problem),
        tuning_(tuning),
        ctx_(ctx.quiet()),
        n_(problem.H.rows),
        left_(n_, tuning.panel),
        right_(n_, tuning.panel) {}

  void run(Index first) {
    const Range rows{first + 1, n_};
    for (Index k = 0; k < tuning_.panel; ++k) {
      const Index j = first + k;
      for (Index earlier = 0; earlier < k; ++earlier) {
        const Index top = rows.begin + earlier;
        sweep_rows<T>(left_.col(earlier, top), as_column(problem_.H.col(j, top)));
      }
      clear_upwards<T>(problem_.H.col(j, j + 1), left_.col(k, j + 1));
      update_trailing(rows, {j + 1, n_}, left_.col(k, j + 1), right_.col(k, j + 1));
    }
    update_around(rows);
  }

 private:
  using Sweeps = Matrix<kernels::PlaneRotation<T>>;

  /// One thread finds the sweep on columns in B, and the others follow it through H.
  void update_trailing(Range rows, Range cols, Sweep<T> left, Sweep<T> right) const {
    const View<T> H = problem_.H.block(rows, cols);
    const Index count = cols.size() - 1;
    const Index threads = ctx_.threads_for(static_cast<double>(parts<T> * H.rows * H.cols), tuning_.entries_per_thread);
    const Index strips = std::max<Index>(1, threads - 1);
    const auto step = [&](Index member, Index t, Index) {
      const Range done = chunk(count, tuning_.handover, t);
      const Range some{count - done.end, count - done.begin};
      if (member == 0) return pass_through_triangle<T>(problem_.B.block(rows, cols), left, right, some);
      sweep_columns<T>(H.block(share(H.rows, strips, member - 1, vector_grain), {some.begin, some.end + 1}),
                       right.subspan(some.begin));
    };
    run_wavefront(1 + strips, 1, [&](Index) { return ceil_div(count, tuning_.handover); }, step, threads, ctx_);
  }

  /// The product of the rotations from begin + k to begin + k + panel of each sweep k. It follows the windows below it.
  std::unique_ptr<WindowTransform<T>> multiply_out(const Sweeps& sweeps, Index begin) const {
    const Index width = tuning_.panel;
    auto transform = std::make_unique<WindowTransform<T>>(Range{begin, std::min(n_, begin + 2 * width)});
    const View<T> U = transform->U();
    for (Index k = 0; k < width && k + 1 < U.cols; ++k) {
      const Index end = std::min(U.cols, k + width + 1);
      sweep_columns<T>(U.block({0, end}, {k, end}), sweeps.col(k, begin + k));
    }
    transform->skip_zeros();
    return transform;
  }

  void update_around(Range rows) const {
    using Windows = std::vector<std::unique_ptr<WindowTransform<T>>>;
    const Index count = ceil_div(rows.size() - 1, tuning_.panel);
    Windows left(count), right(count);
    ctx_.parallel_for(count, [&](Index k) {
      const Index begin = rows.begin + (count - 1 - k) * tuning_.panel;
      left[k] = multiply_out(left_, begin);
      right[k] = multiply_out(right_, begin);
    });

    const View<T> trailing = problem_.H.from(0, rows.begin - 1 + tuning_.panel);
    const std::array targets{problem_.Z, problem_.H.row_range({0, rows.begin}), problem_.B.row_range({0, rows.begin})};
    // Every target is cut into the same number of strips, so each thread's share is alike.
    const Index strips = round_up(ceil_div(n_, update_strip), ctx_.threads());
    ctx_.parallel_for(strips, [&](Index strip) {
      const auto part = [&](Index length) { return share(length, strips, strip, vector_grain); };
      for (const auto& window : left) window->apply_to_rows(trailing.col_range(part(trailing.cols)), ctx_);
      for (const auto& window : left) window->apply_to_columns(problem_.Q.row_range(part(problem_.Q.rows)), ctx_);
      for (const View<T> target : targets) {
        ctx_.checkpoint();
        for (const auto& window : right) window->apply_to_columns(target.row_range(part(target.rows)), ctx_);
      }
    });
  }

  PencilProblem<T> problem_;
  HessenbergTriangularTuning tuning_;
  Context ctx_;
  Index n_;
  Sweeps left_, right_;  ///< A column for each sweep of the panel, with rotation i in row i.
};

}  // namespace

template <Scalar T>
void reduce_to_hessenberg_triangular(const PencilProblem<T>& problem, const Context& ctx,
                                     const HessenbergTriangularTuning& tuning) {
  const Index n = problem.H.rows;
  const Index start = hessenberg_columns<T>(problem.H);
  Index j = start;
  const auto checkpoint = [&] { ctx.checkpoint(1 - abs_squared(ratio(n - j, n - start))); };
  if (const Index unblocked = std::max(tuning.unblocked_order, tuning.panel + 1); n - j > unblocked) {
    PanelSweeps<T> panels(problem, tuning, ctx);
    for (; n - j > unblocked; j += tuning.panel) {
      checkpoint();
      panels.run(j);
    }
  }
  for (; j + 2 < n; ++j) {
    checkpoint();
    sweep_pencil(problem, problem.H.col(j, j + 1), ctx);
  }
}

#define INSTANTIATE(T)                                                                   \
  template void reduce_to_hessenberg_triangular(const PencilProblem<T>&, const Context&, \
                                                const HessenbergTriangularTuning&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
