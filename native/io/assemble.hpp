#pragma once

#include "sparse/sparse.hpp"

namespace eigenworks {

/// Entries in the order of their file. `places` holds the row and the column of each.
template <Scalar T>
struct ListedEntries {
  std::span<const Index32> places;
  std::span<const T> values;
};

/// A counting sort by rows, which keeps the order within each. `A` has room for exactly these entries, and its `starts`
/// are zeros. One whose row lies outside it is left out.
template <Scalar T>
void sort_by_rows(std::span<const ListedEntries<T>> blocks, const SparseStorage<T>& A, const Context& ctx);

}  // namespace eigenworks
