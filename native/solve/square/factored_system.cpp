#include "solve/square/factored_system.hpp"

#include "solve/square/definite_system.hpp"
#include "solve/square/square_system.hpp"

namespace eigenworks {

namespace {

template <class T>
class DenseGeneral final : public FactoredSystem<T> {
 public:
  DenseGeneral(Operand<T> A, const Context& ctx) : system_(A, ctx) {
    system_.require_regular(ctx);
    this->order = A.rows();
    this->entries = abs_squared(static_cast<double>(A.rows()));
    this->determinant = system_.determinant();
  }
  void solve(Op op, View<T> B, const Context& ctx) const override { system_.solve(B, ctx, op); }

 private:
  SquareSystem<T> system_;
};

template <class T>
class DenseDefinite final : public FactoredSystem<T> {
 public:
  DenseDefinite(DefiniteSystem<T> system, Index n) : system_(std::move(system)) {
    this->order = n;
    this->determinant = system_.determinant();
    this->structure = Structure::positive_definite;
    this->entries = static_cast<double>(n) * static_cast<double>(n + 1) / 2;
    this->inertia = {0, 0, n};
  }
  void solve(Op, View<T> B, const Context& ctx) const override { system_.solve(B, ctx); }

 private:
  DefiniteSystem<T> system_;
};

}  // namespace

template <Scalar T>
std::unique_ptr<FactoredSystem<T>> factor_dense_general(Operand<T> A, const Context& ctx) {
  return std::make_unique<DenseGeneral<T>>(A, ctx);
}

template <Scalar T>
std::unique_ptr<FactoredSystem<T>> factor_dense_definite(Operand<T> A, const Context& ctx) {
  std::optional<DefiniteSystem<T>> system = DefiniteSystem<T>::factor(A, ctx);
  return system ? std::make_unique<DenseDefinite<T>>(std::move(*system), A.rows()) : nullptr;
}

#define INSTANTIATE(T)                                                                          \
  template std::unique_ptr<FactoredSystem<T>> factor_dense_general(Operand<T>, const Context&); \
  template std::unique_ptr<FactoredSystem<T>> factor_dense_definite(Operand<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
