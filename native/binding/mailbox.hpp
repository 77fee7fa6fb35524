#pragma once

#include <span>

#include "core/scratch.hpp"

namespace eigenworks::binding {

/// Solves a small real problem that JavaScript has laid out in one array, since each argument of an ordinary call costs
/// as much as a 3 × 3 product:
///
///     routine, outcome, then rows, columns and 1 if stored by rows for A and for B; A; B; the parts of the result
///
/// The outcome is what `solve_item` returns. It stays as it was after any failure, which the ordinary call then
/// reports.
void answer_mailbox(std::span<double> mailbox, Scratch& scratch) noexcept;

}  // namespace eigenworks::binding
