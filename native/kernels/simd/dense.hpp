#pragma once

#include "kernels/simd/bulges.hpp"
#include "kernels/simd/bundles.hpp"
#include "kernels/simd/columns.hpp"
#include "kernels/simd/maxima.hpp"
#include "kernels/simd/product.hpp"
#include "kernels/simd/rotations.hpp"
#include "kernels/simd/substitution.hpp"
#include "kernels/simd/sweeps.hpp"

namespace eigenworks::kernels {
namespace {

template <class T>
constexpr DenseKernels<T> dense{
    .product = product<T>,
    .dot_columns = dot_columns<T>,
    .add_columns = add_columns<T>,
    .dot_then_add_columns = dot_then_add_columns<T>,
    .add_and_dot_columns = add_and_dot_columns<T>,
    .add_outer = add_outer<T>,
    .add_two_outers = add_two_outers<T>,
    .rotate_pairs = rotate_pairs<T>,
    .reflect_three_rows = reflect_three_rows<T>,
    .reflect_three_columns = reflect_three_columns<T>,
    .sweep_rows = sweep_rows<T>,
    .sweep_columns = sweep_columns<T>,
    .substitute = substitute<T>,
    .checked_maximum = checked_maximum,
    .weighted_maxima = weighted_maxima,
    .copy_transposed = copy_transposed<T>,
    .add_hermitian_columns = add_hermitian_columns<T>,
    .slab_cols = slab_vectors<T> * width,
    .apply_bundle = apply_bundle<T>,
    .bulge_rows = bulge_panel / parts<T>,
    .follow_bulges = follow_bulges<T>,
};

}  // namespace
}  // namespace eigenworks::kernels
