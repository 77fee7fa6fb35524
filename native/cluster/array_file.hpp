#pragma once

#include "cluster/distributed.hpp"
#include "cluster/request.hpp"

namespace eigenworks::cluster {

/// The data of a .npy file, whose header JavaScript has read or written. Any block of it can be reached on its own.
class ArrayFile {
 public:
  explicit ArrayFile(Request& request);

  /// Fills `block` from entry (i, j) on, converting the file's numbers.
  template <Scalar T>
  void read(Index i, Index j, View<T> block) const;
  /// The reverse, for a file of T that is stored by columns.
  template <Scalar T>
  void write(Index i, Index j, ConstView<T> block) const;

  /// Each process reads or writes its own blocks.
  template <Scalar T>
  Distributed<T> read(const Grid& grid) const;
  template <Scalar T>
  void write(const Distributed<T>& A) const;
  /// For a vector that every process has.
  void write(const Grid& grid, std::span<const double> x) const;

  /// The same file, read as the transpose.
  ArrayFile transposed() const;

  std::string name;
  Index rows, cols;

 private:
  template <Scalar T>
  void read(int file, Index i, Index j, View<T> block) const;
  template <Scalar T>
  void write(int file, Index i, Index j, ConstView<T> block) const;

  bool by_rows_, complex_;
  /// Of one real number: NumPy's letter for its kind, its size, and whether its bytes are in reverse.
  char kind_;
  Index bytes_;
  bool swapped_;
  Index offset_;
  std::string path_;
};

}  // namespace eigenworks::cluster
