#include "io/scan.hpp"

#include <limits>

#include "io/decimal.hpp"

namespace eigenworks {
namespace {

constexpr Index bytes_per_task = 1 << 16;

bool is_line_end(char c) { return c == '\n' || c == '\r'; }

/// Reads the cells of one line from left to right. The line's end stops every loop.
class CellCursor {
 public:
  CellCursor(const char* at, const char* end, const RowFormat& format) : at_(at), end_(end), format_(format) {}

  /// Passes the delimiter after a cell that is not the last.
  bool next_cell() {
    if (format_.delimiter == ' ') return !is_line_end(*at_);
    return *at_++ == format_.delimiter;
  }

  bool at_end_of_row() {
    while (format_.is_table && *at_ == format_.delimiter) ++at_;
    return is_line_end(*at_);
  }

  /// The usual cell, in one step: a bare number, and then the delimiter.
  bool number_and_delimiter(double& value) {
    const char* stop = read_decimal(at_, end_, bare_mark_, value);
    if (stop == nullptr || *stop != format_.delimiter) return false;
    at_ = stop + 1;
    return true;
  }

  /// Reads a cell by `read`, which is told the character that will end it.
  template <class Read>
  bool cell(const Read& read) {
    skip_padding();
    const bool quoted = format_.is_table && *at_ == '"';
    if (quoted) ++at_;
    if (!read(quoted ? '"' : format_.delimiter) || (quoted && *at_++ != '"')) return false;
    const bool padded = skip_padding();
    return padded || is_line_end(*at_) || *at_ == format_.delimiter;
  }

  bool number(char closer, double& value) {
    const char* stop = read_decimal(at_, end_, closer == '"' ? format_.decimal_mark : bare_mark_, value);
    if (stop != nullptr) at_ = stop;
    return stop != nullptr;
  }

  bool gap(char closer, double& value) {
    value = std::numeric_limits<double>::quiet_NaN();
    const std::string_view rest(at_, end_);
    for (const std::string_view word : {"NaN", "nan", "NA"}) {
      if (!rest.starts_with(word)) continue;
      at_ += word.size();
      return true;
    }
    return closer != ' ';
  }

  /// A stray quote, or a bracket that may hold the delimiter, is not plain.
  bool text(char closer) {
    if ((closer != '"' && *at_ == '(') || (closer == ' ' && is_line_end(*at_))) return false;
    for (; *at_ != closer && !is_line_end(*at_) && !(closer == ' ' && *at_ == '\t'); ++at_) {
      if (*at_ == '"' || (closer != '"' && (*at_ == '[' || *at_ == '{'))) return false;
    }
    return true;
  }

  const char* place() const { return at_; }

 private:
  bool skip_padding() {
    const char* from = at_;
    while (*at_ == ' ' || (*at_ == '\t' && format_.delimiter != '\t')) ++at_;
    return at_ != from;
  }

  const char* at_;
  const char* end_;
  const RowFormat& format_;
  /// Between commas, only quotes can make a comma a decimal mark.
  char bare_mark_ = format_.decimal_mark == format_.delimiter ? '\0' : format_.decimal_mark;
};

/// Whether the line is a plain row. One without any number is not: it may be empty, or a remark.
[[gnu::flatten]] bool scan_row(std::string_view all, Index start, const RowFormat& format, double* numbers,
                               std::int32_t* texts) {
  const char* text = all.data();
  CellCursor cursor(text + start, text + all.size(), format);
  const std::int32_t* slot = format.slots.data();
  bool has_number = false;
  if (text[start] == '#') return false;
  for (std::size_t j = 0; j < format.roles.size(); ++j) {
    const auto role = static_cast<CellRole>(format.roles[j]);
    const bool is_last = j + 1 == format.roles.size();
    if (role == CellRole::number && !is_last && cursor.number_and_delimiter(numbers[*slot])) {
      ++slot;
      has_number = true;
      continue;
    }
    const auto read = [&](char closer) {
      if (role == CellRole::number) {
        double& value = numbers[*slot++];
        if (cursor.number(closer, value)) return has_number = true;
        return format.allows_gaps && cursor.gap(closer, value);
      }
      if (role != CellRole::text) return role == CellRole::blank || cursor.text(closer);
      std::int32_t* ends = texts + 2 * static_cast<Index>(*slot++);
      ends[0] = static_cast<std::int32_t>(cursor.place() - text);
      const bool is_plain = cursor.text(closer);
      ends[1] = static_cast<std::int32_t>(cursor.place() - text);
      return is_plain;
    };
    if (!cursor.cell(read) || (!is_last && !cursor.next_cell())) return false;
  }
  return has_number && cursor.at_end_of_row();
}

/// Labels mostly repeat, and making a string costs JavaScript more than all the rest of a row.
void mark_repeats(std::string_view text, Range lines, const ScannedRows& rows) {
  struct Seen {
    std::string_view cell;
    Index line = -1;
  };
  for (Index first = 0; first < rows.texts.rows; first += 2) {
    std::array<Seen, 256> recent{};
    for (Index k = lines.begin; k < lines.end; ++k) {
      if (rows.plain[k] == 0) continue;
      const std::string_view cell = text.substr(rows.texts(first, k), rows.texts(first + 1, k) - rows.texts(first, k));
      Seen& seen = recent[std::hash<std::string_view>()(cell) % recent.size()];
      if (seen.line >= 0 && seen.cell == cell) {
        rows.texts(first, k) = static_cast<std::int32_t>(-1 - seen.line);
      } else {
        seen = {cell, k};
      }
    }
  }
}

}  // namespace

Index find_lines(std::string_view text, std::span<std::int32_t> starts) {
  Index count = 0;
  starts[0] = 0;
  // Each is looked for again only once it has been passed, since most files lack one of the two.
  std::size_t feed = text.find('\n');
  std::size_t carriage = text.find('\r');
  while (count + 1 < std::ssize(starts) && std::min(feed, carriage) != std::string_view::npos) {
    const std::size_t next = (carriage < feed && carriage + 1 != feed ? carriage : feed) + 1;
    starts[++count] = static_cast<std::int32_t>(next);
    if (feed < next) feed = text.find('\n', next);
    if (carriage < next) carriage = text.find('\r', next);
  }
  return count;
}

void scan_rows(std::string_view text, std::span<const std::int32_t> starts, const RowFormat& format,
               const ScannedRows& rows, const Context& ctx) {
  const Index count = std::ssize(starts) - 1;
  if (count == 0) return;
  ctx.parallel_chunks(count, ceil_div(bytes_per_task * count, starts.back()), [&](Range lines) {
    for (Index k = lines.begin; k < lines.end; ++k)
      rows.plain[k] = scan_row(text, starts[k], format, rows.numbers.col(k).data(), rows.texts.col(k).data());
    mark_repeats(text, lines, rows);
  });
}

}  // namespace eigenworks
