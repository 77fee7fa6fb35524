#pragma once

// The plain rows of a text file: those with the expected cells, and simple numbers in them. Any other line is only
// marked, and the caller, who knows every convention and every error, reads it.

#include <cstdint>
#include <string_view>

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// What a column holds.
enum class CellRole : std::int32_t { number, text, ignored, blank };

struct RowFormat {
  /// A space stands for any run of spaces and tabs.
  char delimiter;
  /// Zero while it is unknown, and then only numbers without one are plain.
  char decimal_mark;
  /// Whether a cell may be in quotes, and empty cells may follow the last.
  bool is_table;
  /// Whether an empty cell, NA and NaN are plain, and give NaN.
  bool allows_gaps;
  /// A `CellRole` for each column.
  std::span<const std::int32_t> roles;
  /// For each column of numbers or text, in the file's order, its row in `ScannedRows::numbers` or its pair in `texts`.
  std::span<const std::int32_t> slots;
};

/// Each line has a column in these.
struct ScannedRows {
  View<double> numbers;
  /// For each text cell, its first byte and the byte after its last. One that repeats the cell of a recent plain row
  /// has that line's number in place of the first, as −1 − line.
  View<std::int32_t> texts;
  /// 1 for a plain row. For any other line, its numbers and texts mean nothing.
  std::span<std::int32_t> plain;
};

/// Finds the lines that end within `text`, in LF, CR LF or CR, as many as there is room for, and returns their number.
/// Line k is [starts[k], starts[k + 1]), with its line end.
Index find_lines(std::string_view text, std::span<std::int32_t> starts);

/// Reads those lines. Every number is correctly rounded.
void scan_rows(std::string_view text, std::span<const std::int32_t> starts, const RowFormat& format,
               const ScannedRows& rows, const Context& ctx);

}  // namespace eigenworks
