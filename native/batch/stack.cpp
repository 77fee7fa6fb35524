#include "batch/stack.hpp"

#include <mutex>

#include "core/scratch.hpp"
#include "dense/symmetry.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks {
namespace {

/// A task takes about this many of the entries, cubed: enough to repay its scratch memory, and soon cancelled.
constexpr double work_per_task = 4e5;
constexpr std::size_t scratch_per_task = std::size_t{256} << 10;
/// Jacobi's methods do several times the drivers' arithmetic, which the lanes repay up to this order.
constexpr Index max_jacobi_order = 12;
constexpr Index max_elimination_order = 32;

template <class T>
using LaneKernel = unsigned (*)(const kernels::LaneProblem<Real<T>>&);

template <class T>
const kernels::LaneKernels<Real<T>>& lanes_for() {
  return kernels::active().lanes_of<Real<T>>();
}

/// Null if the drivers are to take every item.
template <class T>
LaneKernel<T> lane_kernel_for(const ItemSettings& settings, Operand<T> A, Operand<T> B) {
  const auto& lanes = lanes_for<T>();
  const Index order = std::max(A.rows(), A.cols());
  if (is_complex<T> || A.matrix.empty() || settings.triangle != Triangle::both) return nullptr;
  switch (settings.routine) {
    case Routine::eigh:
    case Routine::eigvalsh:
      return order <= max_jacobi_order ? lanes.eigh : nullptr;
    case Routine::svd:
    case Routine::svdvals:
      return order <= max_jacobi_order ? lanes.svd : nullptr;
    case Routine::solve:
    case Routine::inv:
    case Routine::det:
      return std::max(order, B.cols()) <= max_elimination_order ? lanes.solve : nullptr;
    default:
      return nullptr;
  }
}

bool is_fault_of_item(const Error& error) {
  const std::string_view code = error.code();
  return code != "ABORT_ERR" && code != "ERR_TOO_LARGE";
}

template <class T>
class StackSolver {
 public:
  StackSolver(const ItemSettings& settings, const Stack<T>& A, const Stack<T>& B, const ItemParts<Real<T>>& out)
      : settings_(settings), A_(A), B_(B), out_(out) {}

  bool uses_lanes() const { return kernel_ != nullptr; }

  int solve_one(Index k, const Context& ctx) const { return solve_item(settings_, A_[k], B_[k], result_of(k), ctx); }

  /// Stops at the first failure if `throws`.
  StackOutcome solve_some(Range items, bool throws, const Context& ctx) const {
    StackOutcome outcome;
    const Index width = uses_lanes() ? lanes_for<T>().count : 1;
    const Index order = std::max({A_.first.rows(), A_.first.cols(), B_.first.cols()});
    const Buffer<Real<T>> workspace(uses_lanes() ? width * kernels::lane_workspace(order) : 0, ctx.scratch());
    for (Index first = items.begin; first < items.end; first += width) {
      const Range group{first, std::min(items.end, first + width)};
      const unsigned done = uses_lanes() ? solve_in_lanes(group, workspace.data(), ctx) : 0;
      for (Index k = group.begin; k < group.end; ++k) {
        if ((done >> (k - first) & 1) != 0) continue;
        try {
          outcome.method = solve_one(k, ctx);
        } catch (const Error& error) {
          if (!is_fault_of_item(error)) throw;
          outcome.failed.push_back(k);
          if (throws) return outcome;
          for (std::size_t part = 0; part < out_.size(); ++part)
            std::fill_n(result_of(k)[part], lengths_[part], std::numeric_limits<Real<T>>::quiet_NaN());
        }
      }
    }
    return outcome;
  }

 private:
  ItemParts<Real<T>> result_of(Index k) const {
    ItemParts<Real<T>> result{};
    for (std::size_t part = 0; part < out_.size(); ++part)
      result[part] = lengths_[part] > 0 ? out_[part] + k * lengths_[part] : nullptr;
    return result;
  }

  unsigned solve_in_lanes(Range group, Real<T>* workspace, const Context& ctx) const {
    if constexpr (is_complex<T>) {
      return 0;
    } else {
      const Routine routine = settings_.routine;
      const Operand<T> A = A_[group.begin];
      const ItemParts<Real<T>> out = result_of(group.begin);
      const unsigned done = kernel_({
          .count = group.size(),
          .rows = A.rows(),
          .cols = A.cols(),
          .sides = routine == Routine::inv ? A.rows() : B_.first.cols(),
          .a = kernels::lane_input(A, A_.step),
          .b = routine == Routine::solve ? kernels::lane_input(B_[group.begin], B_.step) : kernels::LaneInput<T>{},
          .out = routine == Routine::det ? ItemParts<Real<T>>{nullptr, out[0]} : out,
          .workspace = workspace,
      });
      for (Index k = group.begin; k < group.end && routine == Routine::inv; ++k) {
        if (is_hermitian(A_[k].matrix, ctx)) make_hermitian<T>({result_of(k)[0], A.rows(), A.rows(), A.rows()}, ctx);
      }
      return done;
    }
  }

  const ItemSettings& settings_;
  const Stack<T>& A_;
  const Stack<T>& B_;
  ItemParts<Real<T>> out_;
  std::array<Index, 3> lengths_ = result_lengths(settings_.routine, A_.first, B_.first);
  LaneKernel<T> kernel_ = lane_kernel_for(settings_, A_.first, B_.first);
};

template <class T>
[[noreturn]] void throw_failure_of(const StackSolver<T>& solver, Index k, const Context& ctx) {
  const Error::Details::value_type index{"index", static_cast<double>(k)};
  try {
    solver.solve_one(k, ctx);
  } catch (const Error& error) {
    if (!is_fault_of_item(error)) throw;
    Error::Details details = error.details();
    details.push_back(index);
    throw Error(error.code(), "Item " + std::to_string(k) + ": " + error.what(), details);
  }
  throw Error("ERR_NON_FINITE", "The stack was changed by another thread while it was being read.", {index});
}

}  // namespace

template <Scalar T>
StackOutcome solve_stack(const ItemSettings& settings, Index count, const Stack<T>& A, const Stack<T>& B,
                         const ItemParts<Real<T>>& out, bool throws, const Context& ctx) {
  const StackSolver<T> solver(settings, A, B, out);
  const auto side = static_cast<double>(2 + std::max({A.first.rows(), A.first.cols(), B.first.cols()}));
  const auto items_per_task = static_cast<Index>(work_per_task / (side * side * side)) + 1;
  StackOutcome outcome{.failed = {}, .in_lanes = solver.uses_lanes()};
  std::mutex mutex;
  std::atomic<Index> first_failure{count};
  const Index grain = solver.uses_lanes() ? lanes_for<T>().count : 1;
  ctx.parallel_chunks(count, round_up(items_per_task, grain), [&](Range items) {
    if (throws && first_failure < items.begin) return;
    Scratch scratch(scratch_per_task);
    const StackOutcome some = solver.solve_some(items, throws, ctx.serial().with(scratch));
    const std::scoped_lock lock(mutex);
    outcome.failed.insert(outcome.failed.end(), some.failed.begin(), some.failed.end());
    outcome.method = std::max(outcome.method, some.method);
    if (!some.failed.empty()) first_failure = std::min<Index>(first_failure, some.failed.front());
  });
  if (throws && first_failure < count) throw_failure_of(solver, first_failure, ctx.serial());
  std::ranges::sort(outcome.failed);
  return outcome;
}

#define INSTANTIATE(T)                                                                            \
  template StackOutcome solve_stack(const ItemSettings&, Index, const Stack<T>&, const Stack<T>&, \
                                    const ItemParts<Real<T>>&, bool, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
