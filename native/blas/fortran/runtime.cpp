// The two functions that OpenBLAS takes from libgfortran. The prebuilds ship this library in its place, because that
// one takes megabytes and needs libgcc_s, libquadmath and on Linux zlib.
#include <algorithm>
#include <cstddef>

// NOLINTBEGIN(bugprone-reserved-identifier): the names are gfortran's
extern "C" {

/// Fortran's `joined = first // second`, which cuts what is too long and pads with blanks.
[[gnu::visibility("default")]] void _gfortran_concat_string(std::size_t room, char* joined, std::size_t first_length,
                                                            const char* first, std::size_t second_length,
                                                            const char* second) {
  const std::size_t head = std::min(room, first_length);
  const std::size_t tail = std::min(room - head, second_length);
  std::fill_n(std::copy_n(second, tail, std::copy_n(first, head, joined)), room - head - tail, ' ');
}

/// Only LAPACK's own timers ask, and −1 says that there is no clock.
[[gnu::visibility("default")]] float _gfortran_etime(void*) { return -1; }
}
// NOLINTEND(bugprone-reserved-identifier)
