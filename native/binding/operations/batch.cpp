#include "batch/stack.hpp"
#include "binding/operation.hpp"

namespace eigenworks::binding {
namespace {

/// Packed matrices of one shape, or a single one that stands for all.
template <class T>
struct StackInput {
  static constexpr const char* name = "StackInput";
  Array<T> data;
  Index rows, cols;
  Order order;
  bool single;
  EIGENWORKS_FIELDS(data, rows, cols, order, single)

  Stack<T> stack(Index count) const {
    const Index entries = rows * cols;
    require(entries <= std::numeric_limits<std::int32_t>::max());
    const Array<T> first{data.vector(single ? entries : count * entries).data(), entries * parts<T>};
    return {Dense<T>{first, rows, cols, order}.operand(), single ? 0 : entries};
  }
};

template <class T>
struct SolveStack {
  Routine routine;
  Triangle triangle;
  double rounding, rcond;
  bool throws;
  Index count;
  StackInput<T> a, b;
  /// As `ItemResult` lists them.
  std::vector<Array<Real<T>>> results;
  EIGENWORKS_FIELDS(routine, triangle, rounding, rcond, throws, count, a, b, results)

  struct Report {
    Buffer<double> failed;
    bool in_lanes;
    Index method;
    EIGENWORKS_FIELDS(failed, in_lanes, method)
  };
  Report run(const Context& ctx) const {
    const Stack<T> A = a.stack(count);
    const Stack<T> B = b.stack(count);
    const std::array<Index, 3> lengths = result_lengths(routine, A.first, B.first);
    ItemParts<Real<T>> out{};
    for (std::size_t part = 0; part < out.size(); ++part) {
      require((part < results.size() || lengths[part] == 0) && lengths[part] < Index{1} << 32);
      if (part < results.size()) out[part] = results[part].output(lengths[part], count).data;
    }
    const StackOutcome outcome = ctx.stage_for(name_of(routine), 0, 1, [&](const Context& stage) {
      return solve_stack({routine, triangle, rounding, rcond}, count, A, B, out, throws, stage);
    });
    return {as_numbers(outcome.failed), outcome.in_lanes, outcome.method};
  }
};

}  // namespace

std::span<const Operation> batch_operations() {
  static constexpr Operation operations[] = {operation<SolveStack, double, Complex, float>("solveStack")};
  return operations;
}

}  // namespace eigenworks::binding
