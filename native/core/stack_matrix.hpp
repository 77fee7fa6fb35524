#pragma once

#include "core/memory.hpp"

namespace eigenworks {

/// An uninitialized matrix on the stack, with sides up to `Order`. It passes wherever a view does.
template <class T, Index Order>
class StackMatrix : public View<T> {
 public:
  StackMatrix(Index rows, Index cols) { View<T>::operator=({room_.first(Order * Order).data(), rows, cols, Order}); }
  StackMatrix(const StackMatrix&) = delete;
  StackMatrix& operator=(const StackMatrix&) = delete;

 private:
  StackBuffer<T, Order * Order> room_;
};

}  // namespace eigenworks
