#pragma once

#include <vector>

#include "core/memory.hpp"
#include "core/runtime/context.hpp"
#include "dense/transforms/givens.hpp"
#include "eigen/tridiagonal/secular.hpp"

namespace eigenworks {

/// The vectors of two solved halves, Z = diag(Z₁, Z₂), on their way to being those of the whole.
/// It tracks which columns are zero in which half, so that the final products skip those zeros.
/// Z may hold floats; the small problem is always solved in double.
template <std::floating_point Entry>
class MergeBasis {
 public:
  /// Z₁ is the leading `top_rows` × `top_cols` block. Z may have no rows.
  MergeBasis(View<Entry> Z, Index top_rows, Index top_cols);

  bool has_rows() const { return Z_.rows > 0; }

  /// Rotates columns x and y, for a deflation.
  void rotate(Index x, Index y, Rotation g);

  /// Sets the `kept` columns aside, then fills their places so that Z ends with all the others, as `moves` lists.
  void set_aside(std::span<const Index> kept, std::span<const std::pair<Index, Index>> moves, const Context& ctx);

  /// Writes the small problem's vector for a given λ, at any length. Entry j is constant or a multiple of
  /// 1/(pole j − λ).
  using VectorAt = FunctionRef<void(kernels::SecularPoint, std::span<double>)>;

  /// Column i of Z ← (the columns set aside)·(the unit vector of root i), for each i in `roots`.
  void combine(const SecularEquation& equation, Range roots, VectorAt vector_at, const Context& ctx) const;

 private:
  enum class Support : char { top, both, bottom };

  /// Some rows of Z, and the kept columns that are not zero there.
  struct Half {
    Range rows;
    /// Their poles, ascending.
    std::vector<Index> poles;
    Matrix<Entry> columns;

    /// out += (the columns whose poles are in `some`)·(those poles' rows of X).
    void add_combination(Range some, View<const double> X, View<Entry> out, const Context& ctx) const;
  };

  void combine_run(const SecularEquation& equation, Range roots, VectorAt vector_at, const Context& ctx) const;

  View<Entry> Z_;
  std::vector<Support> support_;
  Half top_;
  Half bottom_;
};

/// The (from, to) moves that clear the first kept.size() of n places of all that is not kept.
std::vector<std::pair<Index, Index>> moves_to_clear_front(std::span<const Index> kept, Index n);

}  // namespace eigenworks
