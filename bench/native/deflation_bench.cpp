// What aggressive early deflation saves. Prints "name<TAB>seconds<TAB>shifts<TAB>its share<TAB>residual" lines.
#include <cstdio>
#include <cstdlib>

#include "blas/blas.hpp"
#include "core/entrywise.hpp"
#include "core/random.hpp"
#include "core/stopwatch.hpp"
#include "dense/load.hpp"
#include "dense/multiply.hpp"
#include "eigen/general/iteration/hessenberg.hpp"
#include "eigen/general/schur.hpp"

using namespace eigenworks;

namespace {

/// The fastest of this many runs counts.
constexpr int runs = 3;

template <class T>
void compare(const char* variant, SchurOptions options, Index n, const Context& ctx) {
  const Matrix<T> H(n, n);
  Random random(1);
  for (Index j = 0; j < n; ++j) std::ranges::generate(as_real(H).col(j), [&] { return random.next(); });
  reduce_to_hessenberg<T>(H, {}, ctx);

  for (const bool on : {true, false}) {
    options.multishift.early_deflation = options.extended.early_deflation = on;
    const Matrix<T> S(n, n);
    const Matrix<T> Z(n, n);
    double seconds = infinity;
    SchurStatistics statistics;
    for (int run = 0; run < runs; ++run) {
      copy(H, S);
      double elapsed = 0;
      SchurStatistics counts;
      {
        const Stopwatch stopwatch(elapsed);
        counts = schur<T>(S, Z, options, ctx).statistics;
      }
      if (elapsed < seconds) statistics = counts;
      seconds = std::min(seconds, elapsed);
    }
    const Matrix<T> residual(n, n, n);
    multiply(H, Z, residual, ctx);
    add_product(-1, Z, S, residual, ctx);
    std::printf("%s%s, n = %td, %s\t%g\t%td\t%g\t%g\n", name_of(options.method), variant, n, on ? "on" : "off", seconds,
                statistics.shifts, statistics.early_deflation_seconds / seconds,
                largest_part_or_infinity<T>(residual, ctx));
  }
}

}  // namespace

int main(int argc, char** argv) try {
  blas::initialize();
  Supervisor nobody;
  const Context ctx(nobody, argc > 1 ? static_cast<int>(std::strtol(argv[1], nullptr, 10)) : 1);
  SchurOptions options;
  options.method = SchurMethod::multishift;
  compare<double>("", options, 2000, ctx);
  options.method = SchurMethod::extended;
  compare<Complex>("", options, 500, ctx);
  // Middle deflation finds much of what early deflation would, and Mach and Vandebril measure each without the other.
  options.extended.middle_deflation = false;
  compare<Complex>(", no middle", options, 500, ctx);
  options.extended.pattern = {Position::left, Position::right};
  compare<Complex>(", no middle, cmv", options, 500, ctx);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
