// The same source as for table.cpp, on vectors of floats.
#define EIGENWORKS_SIMD_SINGLE

#include "kernels/simd/centre.hpp"
#include "kernels/simd/dense.hpp"
#include "kernels/simd/lanes.hpp"

namespace eigenworks::kernels {

extern constinit const SingleKernels EIGENWORKS_SIMD_SINGLE_TABLE{dense<float>, lane_kernels, centre_sample};

}  // namespace eigenworks::kernels
