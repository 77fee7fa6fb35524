#include "binding/mailbox.hpp"

#include "batch/item.hpp"

namespace eigenworks::binding {

void answer_mailbox(std::span<double> mailbox, Scratch& scratch) noexcept {
  constexpr Index header = 8;
  constexpr double max_number = 1024;
  if (std::ssize(mailbox) < header) return;
  const auto number = [&](Index k) {
    return mailbox[k] >= 0 && mailbox[k] <= max_number ? static_cast<Index>(mailbox[k]) : 0;
  };
  Index used = header;
  const auto take = [&](Index length) {
    return mailbox.data() + std::min(std::ssize(mailbox), std::exchange(used, used + length));
  };
  const auto take_matrix = [&](Index k) {
    const bool by_rows = number(k + 2) == 1;
    const Index rows = number(by_rows ? k + 1 : k);
    const Index cols = number(by_rows ? k : k + 1);
    return Operand<double>({take(rows * cols), rows, cols, rows}, by_rows ? Op::transpose : Op::none);
  };
  if (number(0) >= std::ssize(choices_of(Routine{}).words)) return;
  const auto routine = static_cast<Routine>(number(0));
  try {
    const Operand<double> A = take_matrix(2);
    const Operand<double> B = take_matrix(5);
    const std::array<Index, 3> lengths = result_lengths(routine, A, B);
    const ItemResult out{take(lengths[0]), take(lengths[1]), take(lengths[2])};
    if (used > std::ssize(mailbox)) return;
    Supervisor nobody;
    mailbox[1] = solve_item({routine}, A, B, out, Context(nobody, 1).with(scratch));
  } catch (...) {  // NOLINT(bugprone-empty-catch): the outcome says so
  }
}

}  // namespace eigenworks::binding
