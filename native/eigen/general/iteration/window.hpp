#pragma once

#include <memory>
#include <vector>

#include "core/memory.hpp"
#include "eigen/general/iteration/schur_form.hpp"

namespace eigenworks {

/// A unitary U that has acted within one diagonal window of a matrix, and has yet to be applied to the rest.
template <Scalar T>
class PendingTransform {
 public:
  explicit PendingTransform(Range window) : window_(window) {}
  virtual ~PendingTransform() = default;

  Range window() const { return window_; }
  /// How many entries it stores.
  virtual Index entries() const = 0;
  /// The window's rows of A ← Uᴴ times them, on this thread.
  virtual void apply_to_rows(View<T> A, const Context& ctx) const = 0;
  /// The window's columns of A ← them times U, on this thread.
  virtual void apply_to_columns(View<T> A, const Context& ctx) const = 0;

 private:
  Range window_;
};

/// What has acted within one window: a transform for each basis of the problem.
template <Scalar T>
using WindowUpdate = std::vector<std::unique_ptr<PendingTransform<T>>>;

/// Applies a window's transforms to the matrices outside the window, and to the bases.
template <Scalar T>
void apply_around(const PendingTransform<T>& left, const PendingTransform<T>& right, std::span<const View<T>> matrices,
                  std::span<const View<T>> bases, const Context& ctx);

/// A transform whose U is stored as a dense matrix. U starts as the identity.
template <Scalar T>
class WindowTransform final : public PendingTransform<T> {
 public:
  explicit WindowTransform(Range window);

  View<T> U() const { return U_; }
  Index entries() const override { return U_.rows * U_.cols; }
  void apply_to_rows(View<T> A, const Context& ctx) const override;
  void apply_to_columns(View<T> A, const Context& ctx) const override;
  /// For a finished U with zeros in its corners, which then cost nothing on columns.
  void skip_zeros();

 private:
  Matrix<T> U_;
  std::vector<Range> band_;
};

/// A diagonal window as a problem of its own. Its bases are dense transforms that the rest has yet to take.
template <Scalar T, template <class> class Problem>
class Window : public Problem<T> {
 public:
  Window(const Problem<T>& outer, Range range) : outer_(outer) {
    typename Problem<T>::Views bases;
    for (View<T>& basis : bases) {
      auto transform = std::make_unique<WindowTransform<T>>(range);
      basis = transform->U();
      update_.push_back(std::move(transform));
    }
    Problem<T>::operator=(diagonal_block(outer, range, bases));
  }

  void apply_around(const Context& ctx) const {
    eigenworks::apply_around<T>(*update_.front(), *update_.back(), outer_.matrices(), outer_.bases(), ctx);
  }
  WindowUpdate<T> release() { return std::move(update_); }

 private:
  Problem<T> outer_;
  WindowUpdate<T> update_;
};

/// The rows or columns that one task of an off-window update takes: whole tiles and panels of every kernel.
inline constexpr Index update_strip = 240;

}  // namespace eigenworks
