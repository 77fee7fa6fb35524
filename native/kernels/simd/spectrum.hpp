#pragma once

#include "kernels/simd/vector.hpp"

// Each recurrence is a chain of divisions, so the lanes carry different shifts and several vectors hide the latency.
namespace eigenworks::kernels {
namespace {

constexpr Index count_vectors = 3;
constexpr Index twist_vectors = 2;

inline Vec guarded(Vec pivot, double tiny) { return magnitude(pivot) < tiny ? splat(-tiny) : pivot; }

/// Vector k of the m > 0 shifts in x; spare lanes repeat the last.
inline Vec shifts_at(const double* x, Index m, Index k) {
  return generate([&](Index lane) { return x[std::min(k * width + lane, m - 1)]; });
}

/// Σ 1/(x − λ)² = −(log det)″, summed over the pivots. In both recurrences a pivot depends on the one before through a
/// term −t, whose derivative is t·(log pivot)′.
struct Curvature {
  Vec slope = splat(-1), bend{}, total{};  // the next pivot's first and second derivatives

  void add(Vec inverse, Vec t) {
    const Vec logarithmic = slope * inverse, square = logarithmic * logarithmic, own = square - bend * inverse;
    total += own;
    slope = t * logarithmic - 1;
    bend = -t * (own + square);
  }
};

/// Counts negative pivots. next(i, shift, state, divide) moves on to the state after row i, from start(shift) before
/// the first. divide(numerator, pivot, t·pivot) counts the pivot and returns the quotient.
template <Index Vectors, bool Measures, class Start, class Next>
inline void count_pivots(Index n, const Probes& probes, Range some, const Start& start, const Next& next) {
  Vec shift[Vectors], state[Vectors];
  Mask negatives[Vectors] = {};
  Curvature curvatures[Vectors];
  unrolled<Vectors>([&](auto k) { state[k] = start(shift[k] = shifts_at(probes.x + some.begin, some.size(), k)); });
  for (Index i = 0; i < n; ++i) {
    unrolled<Vectors>([&](auto k) {
      state[k] = next(i, shift[k], state[k], [&](Vec numerator, Vec pivot, double coupling) {
        negatives[k] -= pivot < 0;
        if constexpr (!Measures) return numerator / pivot;
        const Vec inverse = 1 / pivot;
        curvatures[k].add(inverse, coupling * inverse);
        return numerator * inverse;
      });
    });
  }
  unrolled<Vectors>([&](auto k) {
    const Index first = some.begin + k * width;
    const Mask counts = negatives[k];
    const Vec totals = curvatures[k].total;
    for (Index lane = 0; lane < std::min(width, some.end - first); ++lane) {
      probes.counts[first + lane] = counts[lane];
      if constexpr (Measures) probes.curvatures[first + lane] = totals[lane];
    }
  });
}

template <class Start, class Next>
inline void probe(Index n, const Probes& probes, const Start& start, const Next& next) {
  constexpr Index batch = count_vectors * width;
  for (Range some{0, 0}; some.end < probes.size;) {
    const bool doubles_up = probes.curvatures != nullptr && probes.size - some.end > batch;
    some = {some.end, std::min(probes.size, some.end + (doubles_up ? 2 : 1) * batch)};
    if (doubles_up) {
      count_pivots<2 * count_vectors, true>(n, probes, some, start, next);
    } else if (probes.curvatures != nullptr) {
      count_pivots<count_vectors, true>(n, probes, some, start, next);
    } else {
      count_pivots<count_vectors, false>(n, probes, some, start, next);
    }
  }
}

EIGENWORKS_KERNEL void count_tridiagonal(Index n, const double* d, const double* e2, double tiny,
                                         const Probes& probes) {
  probe(
      n, probes, [](Vec) { return Vec{}; },
      [=](Index i, Vec shift, Vec loss, const auto& divide) {
        const double coupling = i + 1 < n ? e2[i] : 0;
        return divide(splat(coupling), guarded((d[i] - shift) - loss, tiny), coupling);
      });
}

EIGENWORKS_KERNEL void count_factored(const Factored& f, double tiny, const Probes& probes) {
  probe(
      f.n, probes, [](Vec shift) { return -shift; },
      [=](Index i, Vec shift, Vec s, const auto& divide) {
        // s moves with a guarded pivot, so that their quotient is 1 where d is zero.
        const Vec moved = magnitude(f.d[i] + s) < tiny ? splat(-tiny - f.d[i]) : s;
        const double lld = i + 1 < f.n ? f.lld[i] : 0;
        return divide(moved, guarded(f.d[i] + s, tiny), f.d[i] * lld) * lld - shift;
      });
}

/// Factors from both ends, twists where the joint pivot is least, and solves outwards (Dhillon and Parlett, 2004).
EIGENWORKS_KERNEL void twisted_vectors(const Factored& f, double tiny, Index m, const double* values, double* const* z,
                                       double* workspace) {
  const Index n = f.n;
  const auto cell = [=](Index array, Index i, Index k) {
    return workspace + ((array * n + i) * twist_vectors + k) * width;
  };
  enum : Index { lower, upper, entries };  // `entries` holds the stationary transform's s until it holds z
  const auto each = [](const auto& body) { unrolled<twist_vectors>(body); };

  Vec shift[twist_vectors], running[twist_vectors], least[twist_vectors], twist[twist_vectors], squares[twist_vectors];
  each([&](auto k) {
    shift[k] = shifts_at(values, m, k);
    running[k] = -shift[k];
  });
  for (Index i = 0; i + 1 < n; ++i) {
    each([&](auto k) {
      const Vec multiplier = f.ld[i] / guarded(f.d[i] + running[k], tiny);
      store(cell(entries, i, k), running[k]);
      store(cell(lower, i, k), multiplier);
      running[k] = multiplier * (f.l[i] * running[k]) - shift[k];
    });
  }
  each([&](auto k) {
    least[k] = magnitude(running[k] + f.d[n - 1]);
    twist[k] = splat(static_cast<double>(n - 1));
    running[k] = f.d[n - 1] - shift[k];
  });
  for (Index i = n - 2; i >= 0; --i) {
    each([&](auto k) {
      const Vec quotient = f.d[i] / guarded(f.lld[i] + running[k], tiny);
      store(cell(upper, i, k), f.l[i] * quotient);
      const Vec carried = running[k] * quotient;
      const Vec joint = magnitude(load(cell(entries, i, k)) + carried);
      running[k] = carried - shift[k];
      twist[k] = joint <= least[k] ? splat(static_cast<double>(i)) : twist[k];
      least[k] = joint <= least[k] ? joint : least[k];
    });
  }

  each([&](auto k) { running[k] = squares[k] = Vec{}; });
  for (Index i = n - 1; i >= 0; --i) {
    each([&](auto k) {
      const Vec above = i + 1 < n ? -load(cell(lower, i, k)) * running[k] : Vec{};
      running[k] = twist[k] == static_cast<double>(i) ? splat(1) : above;
      store(cell(entries, i, k), running[k]);
    });
  }
  for (Index i = 0; i < n; ++i) {
    each([&](auto k) {
      const Vec below = i > 0 ? -load(cell(upper, i - 1, k)) * running[k] : Vec{};
      running[k] = twist[k] < static_cast<double>(i) ? below : load(cell(entries, i, k));
      store(cell(entries, i, k), running[k]);
      squares[k] += running[k] * running[k];
    });
  }
  for (Index j = 0; j < m; ++j) {
    const double factor = 1 / std::sqrt(squares[j / width][j % width]);
    for (Index i = 0; i < n; ++i) z[j][i] = factor * cell(entries, i, 0)[j];
  }
}

}  // namespace
}  // namespace eigenworks::kernels
