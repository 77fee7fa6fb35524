#include "kernels/simd/dense.hpp"
#include "kernels/simd/lanes.hpp"
#include "kernels/simd/secular.hpp"
#include "kernels/simd/spectrum.hpp"

namespace eigenworks::kernels {

extern const SingleKernels EIGENWORKS_SIMD_SINGLE_TABLE;

extern constinit const Table EIGENWORKS_SIMD_TABLE{
    .name = EIGENWORKS_SIMD_NAME,
    .real = dense<double>,
    .complex = dense<Complex>,
    .rotations = {.panel_rows = panel_vectors * width,
                  .fused_sweeps = fused_sweeps,
                  .fused = rotate_waves<fused_sweeps>,
                  .single = rotate_waves<1>},
    .spectrum = {.batch = count_vectors * width,
                 .count_tridiagonal = count_tridiagonal,
                 .count_factored = count_factored,
                 .twisted_vectors = twisted_vectors,
                 .twist_batch = twist_vectors * width},
    .secular = {.sums = secular_sums, .vector = secular_vector, .weights = secular_weights},
    .lanes = lane_kernels,
    .single = &EIGENWORKS_SIMD_SINGLE_TABLE,
};

}  // namespace eigenworks::kernels
