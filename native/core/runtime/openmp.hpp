#pragma once

/// The part of OpenMP that teams use, from GCC's libgomp. Clang compiles the directives for LLVM's runtime alone, which
/// may not share a process with a second copy of itself, so a Clang build calls libgomp as GCC's code would.
#ifdef _OPENMP
#include <omp.h>
#else
extern "C" {
void GOMP_parallel(void (*body)(void*), void* argument, unsigned threads, unsigned flags);
int omp_get_dynamic();
int omp_get_num_threads();
int omp_get_proc_bind();
int omp_get_thread_limit();
int omp_get_thread_num();
}
#endif

namespace eigenworks {

template <class Body>
void in_parallel_region(int threads, Body body) {
#ifdef _OPENMP
#pragma omp parallel num_threads(threads)
  body();
#else
  GOMP_parallel([](void* closure) { (*static_cast<Body*>(closure))(); }, &body, threads, 0);
#endif
}

}  // namespace eigenworks
