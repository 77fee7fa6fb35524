#include "binding/operation.hpp"
#include "core/pages.hpp"
#include "io/assemble.hpp"
#include "io/scan.hpp"

namespace eigenworks::binding {
namespace {

/// Reads as many whole lines of `text` as `plain` has entries.
struct ScanRows {
  Array<const char> text;
  /// Character codes.
  Index delimiter, decimal_mark;
  bool is_table, allows_gaps;
  Array<const std::int32_t> roles, slots;
  Array<std::int32_t> starts, plain, texts;
  Array<double> numbers;
  EIGENWORKS_FIELDS(text, delimiter, decimal_mark, is_table, allows_gaps, roles, slots, starts, plain, texts, numbers)

  struct Report {
    Index lines;
    EIGENWORKS_FIELDS(lines)
  };
  Report run(const Context& ctx) const {
    const Index room = plain.length;
    require(text.length <= std::numeric_limits<std::int32_t>::max() && ends_no_line(delimiter) &&
            ends_no_line(decimal_mark));
    const ScannedRows rows{numbers.matrix(count(CellRole::number), room), texts.matrix(2 * count(CellRole::text), room),
                           plain.whole()};
    require(slots_fit());
    const std::string_view all(text.data, static_cast<std::size_t>(text.length));
    const RowFormat format{static_cast<char>(delimiter),
                           static_cast<char>(decimal_mark),
                           is_table,
                           allows_gaps,
                           roles.whole(),
                           slots.whole()};
    const Index lines = find_lines(all, starts.vector(room + 1));
    ctx.stage("reading", 0, 1, [&](const Context& stage) {
      scan_rows(all, slice(starts.whole(), {0, lines + 1}), format, rows, stage);
    });
    return {lines};
  }

  static bool ends_no_line(Index code) { return code != '\n' && code != '\r' && code < 128; }

  Index count(CellRole role) const { return std::ranges::count(roles.whole(), static_cast<std::int32_t>(role)); }

  bool slots_fit() const {
    const std::array limits{count(CellRole::number), count(CellRole::text)};
    const std::int32_t* slot = slots.vector(limits[0] + limits[1]).data();
    return std::ranges::all_of(roles.whole(), [&](std::int32_t role) {
      if (role < 0 || role >= std::ssize(limits)) return true;
      const Index place = *slot++;
      return place >= 0 && place < limits[role];
    });
  }
};

template <class T>
struct SortByRows {
  Index rows, cols;
  std::vector<Array<const std::int32_t>> places;
  std::vector<Array<const T>> values;
  Array<std::int32_t> indptr, indices;
  Array<T> data;
  EIGENWORKS_FIELDS(rows, cols, places, values, indptr, indices, data)

  void run(const Context& ctx) const {
    require(places.size() == values.size());
    std::vector<ListedEntries<T>> blocks;
    Index count = 0;
    for (std::size_t k = 0; k < places.size(); ++k) {
      const Index length = places[k].length / 2;
      blocks.push_back({places[k].vector(2 * length), values[k].vector(length)});
      count += length;
    }
    const SparseStorage<T> A{rows, cols, indptr.vector(rows + 1), indices.output(count, 1).col(0),
                             data.output(count, 1).col(0)};
    std::ranges::fill(A.starts, 0);
    ctx.stage("reading", 0, 1, [&](const Context& stage) { sort_by_rows<T>(blocks, A, stage); });
  }
};

/// Says that JavaScript is about to fill these fresh bytes.
struct ExpectWrites {
  Array<const char> bytes;
  EIGENWORKS_FIELDS(bytes)

  void run(const Context&) const {
    prefer_huge_pages(const_cast<char*>(bytes.data), static_cast<std::size_t>(bytes.length));
  }
};

}  // namespace

std::span<const Operation> io_operations() {
  static constexpr Operation operations[] = {operation<ScanRows>("scanRows"), operation<SortByRows>("sortByRows"),
                                             operation<ExpectWrites>("expectWrites")};
  return operations;
}

}  // namespace eigenworks::binding
