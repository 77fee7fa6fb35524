#include "kernels/simd/columns.hpp"
#include "kernels/simd/product.hpp"
#include "kernels/simd/rotations.hpp"

namespace eigenworks::kernels {
namespace {

template <class T>
constexpr DenseKernels<T> dense{
    .product = product<T>,
    .dot_columns = dot_columns<T>,
    .add_columns = add_columns<T>,
    .add_outer = add_outer<T>,
    .add_hermitian_columns = add_hermitian_columns<T>,
};

}  // namespace

extern constinit const Table EIGENWORKS_SIMD_TABLE{
    .name = EIGENWORKS_SIMD_NAME,
    .real = dense<double>,
    .complex = dense<Complex>,
    .rotations = {.panel_rows = panel_vectors * width,
                  .fused_sweeps = fused_sweeps,
                  .fused = rotate_waves<fused_sweeps>,
                  .single = rotate_waves<1>},
};

}  // namespace eigenworks::kernels
