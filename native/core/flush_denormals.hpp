#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace eigenworks {

/// While one lives, this thread rounds subnormal results to zero. Entries of unit vectors decay into that range, where
/// they no longer matter and where many x86 processors run a hundred times slower.
class FlushDenormals {
 public:
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

#ifdef __x86_64__
  FlushDenormals() : saved_(_MM_GET_FLUSH_ZERO_MODE()) { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  ~FlushDenormals() { _MM_SET_FLUSH_ZERO_MODE(saved_); }

 private:
  unsigned saved_;
#else
  FlushDenormals() = default;
#endif
};

}  // namespace eigenworks
