// Every kernel of every set that this machine can run, against its plain twin.
#include <array>
#include <bit>
#include <numbers>

#include "kernels/dispatch.hpp"
#include "kernels/plain.hpp"
#include "sample.hpp"

namespace eigenworks::kernels {
extern const Table wide_table;
}

using namespace eigenworks;
using namespace eigenworks::testing;
using kernels::Table;

namespace {

constexpr Index sizes[] = {0, 1, 2, 3, 5, 8, 9, 15, 16, 17, 23, 24, 25, 47, 70};

template <class Body>
void for_each_set(const Body& body) {
  std::vector<const Table*> tables = kernels::supported();
  tables.push_back(&kernels::wide_table);
  for (const Table* table : tables) body(*table, kernels::plain_twins(*table));
}

/// Runs `kernel(table, output)` with both tables on equal outputs, and compares those, margins included.
template <class T, class Kernel>
void compare(const Table& fast, const Table& plain, const Sample<T>& output, Index terms, const Kernel& kernel) {
  const Sample<T> actual = output;    // NOLINT(performance-unnecessary-copy-initialization): written through its view
  const Sample<T> expected = output;  // NOLINT(performance-unnecessary-copy-initialization)
  kernel(fast, actual);
  kernel(plain, expected);
  check_at_most(distance(actual.all(), expected.all()), rounding(terms) * epsilon<T> / epsilon<double>);
}

template <class T>
void check_maxima(const Table& fast, const Table& plain, const Sample<Real<T>>& A) {
  const Sample<Real<T>> weights(A.rows + A.cols, 1);
  compare(fast, plain, weights, 0, [&](const Table& k, View<Real<T>> out) {
    k.dense<T>().weighted_maxima({A, weights.data, weights.data + A.rows, out.data, out.data + A.rows});
  });
  const View<Real<T>> all = A.all();
  const Index count = all.rows * all.cols;
  check(fast.dense<T>().checked_maximum(all.data, count) == plain.dense<T>().checked_maximum(all.data, count));
  for (Index k = std::max<Index>(0, count - 40); k < count; ++k) {
    all.data[k] = k % 2 == 0 ? std::numeric_limits<Real<T>>::quiet_NaN() : -std::numeric_limits<Real<T>>::infinity();
    check(fast.dense<T>().checked_maximum(all.data, count) == infinity);
    check(fast.dense<T>().checked_maximum(all.data, k) < infinity);
    all.data[k] = 0;
  }
}

template <class T>
void check_column_kernels(const Table& fast, const Table& plain) {
  for (const Index m : sizes) {
    for (const Index n : sizes) {
      describe_case(fast.name, parts<T>, m, n);
      const Sample<T> A(m, n);
      const Sample<T> x(m, 1);
      const Sample<T> y(n, 1);
      compare(fast, plain, y, m, [&](const Table& k, View<T> out) { k.dense<T>().dot_columns(A, x.data, out.data); });
      compare(fast, plain, x, n, [&](const Table& k, View<T> out) { k.dense<T>().add_columns(A, y.data, out.data); });
      compare(fast, plain, A, 1, [&](const Table& k, View<T> out) { k.dense<T>().add_outer(out, x.data, y.data); });
      compare(fast, plain, Sample<T>(m + n, 1), (m + 1) * (n + 1), [&](const Table& k, View<T> out) {
        k.dense<T>().dot_then_add_columns(A, x.data, -0.5, out.data + m, out.data);
      });
      compare(fast, plain, Sample<T>(m + n, 1), m + n, [&](const Table& k, View<T> out) {
        k.dense<T>().add_and_dot_columns(A, y.data, out.data, x.data, out.data + m);
      });
      for (const Op op : {Op::transpose, Op::adjoint}) {
        compare(fast, plain, Sample<T>(n, m), 0,
                [&](const Table& k, View<T> out) { k.dense<T>().copy_transposed({A, op}, out); });
      }
      const kernels::PairRotation<T> pairs[] = {{0, 2, *A.data, 0.25}, {2, 1, 0.6, 0.2}};
      compare(fast, plain, Sample<T>(m, 3), 2,
              [&](const Table& k, View<T> out) { k.dense<T>().rotate_pairs(out, pairs, 2); });
      const Sample<T> three(3, 1);
      const kernels::Reflector3<T> h{three(0, 0), three(1, 0), three(2, 0)};
      compare(fast, plain, Sample<T>(3, n), 3,
              [&](const Table& k, View<T> out) { k.dense<T>().reflect_three_rows(out, h); });
      compare(fast, plain, Sample<T>(m, 3), 3,
              [&](const Table& k, View<T> out) { k.dense<T>().reflect_three_columns(out, h); });
      std::vector<kernels::PlaneRotation<T>> sweep(std::max(m, n));
      for (auto& g : sweep) g = {Real<T>(random_real() / 2), Sample<T>(1, 1)(0, 0) / Real<T>(2)};
      compare(fast, plain, A, 4, [&](const Table& k, View<T> out) { k.dense<T>().sweep_rows(out, sweep.data()); });
      compare(fast, plain, A, 4, [&](const Table& k, View<T> out) { k.dense<T>().sweep_columns(out, sweep.data()); });
      const Sample<T> U =
          tabulate<T>(n, n, [&](Index i, Index j) { return Sample<T>(1, 1)(0, 0) / Real<T>(i == j ? 1 : n); });
      compare(fast, plain, A, n, [&](const Table& k, View<T> out) { k.dense<T>().substitute(U, out); });
      check_maxima<T>(fast, plain, Sample<Real<T>>(m, n));
      const Sample<T> u(m, 1);
      const Sample<T> v(n, 1);
      for (const bool lower : {false, true}) {
        compare(fast, plain, A, 2, [&](const Table& k, View<T> out) {
          k.dense<T>().add_two_outers({out, x.data, y.data, u.data, v.data, lower});
          for (Index j = 0; lower && j < n; ++j) {
            for (Index i = 0; i < std::min(j, m); ++i) {
              if (&k == &fast && j - i > kernels::TwoOuters<T>::overshoot) check(out(i, j) == A(i, j));
              out(i, j) = 0;
            }
          }
        });
      }
      if (n > m) continue;
      compare(fast, plain, Sample<T>(m, 1), m,
              [&](const Table& k, View<T> out) { k.dense<T>().add_hermitian_columns(A, x.data, out.data); });
    }
  }
}

alignas(64) double workspace[kernels::product_workspace];

template <class T>
void check_product(const Table& fast, const Table& plain, Index m, Index depth, Index n) {
  bool accumulate = false;
  for (const Op left : {Op::none, Op::transpose, Op::adjoint}) {
    for (const Op right : {Op::none, Op::transpose, Op::adjoint}) {
      describe_case(fast.name, parts<T>, m, depth, n, static_cast<int>(left), static_cast<int>(right));
      const Sample<T> A = left == Op::none ? Sample<T>(m, depth) : Sample<T>(depth, m);
      const Sample<T> B = right == Op::none ? Sample<T>(depth, n) : Sample<T>(n, depth);
      accumulate = !accumulate;
      compare(fast, plain, Sample<T>(m, n), depth, [&](const Table& k, View<T> C) {
        k.dense<T>().product({m % 2 == 0 ? -0.5 : 1, {A, left}, {B, right}, C, accumulate}, workspace);
      });
    }
  }
}

template <class T>
void check_products(const Table& fast, const Table& plain) {
  for (const Index m : sizes) {
    for (const Index n : {1, 4, 7, 9}) {
      for (const Index depth : {0, 1, 11}) check_product<T>(fast, plain, m, depth, n);
    }
  }
  check_product<T>(fast, plain, 331, 257, 5);

  const Index order = kernels::in_place_depth / parts<T>;
  const Sample<T> W =
      tabulate<T>(order, order, [](Index i, Index j) { return j < 9 || i > j + 7 || j > i + 30 ? 0 : random_real(); });
  std::vector<Range> band;
  for (Index j = 0; j < order; j += kernels::band_columns)
    band.push_back(j < 8 ? Range{order, order} : intersection({j - 30, j + 11}, {0, order}));
  compare(fast, plain, Sample<T>(170, W.cols), W.cols,
          [&](const Table& k, View<T> Z) { k.dense<T>().product({1, Z, W, Z, false, order, band.data()}, workspace); });

  const Sample<T> A(200, 130);
  compare(fast, plain, Sample<T>(200, 200), 130, [&](const Table& k, View<T> C) {
    k.dense<T>().product({1, A, adjoint(A), C, true, 0}, workspace);
    for (Index j = 0; j < C.cols; ++j) std::fill_n(&C(0, j), j, T(0));
  });
}

template <class T>
void check_bundles(const Table& fast, const Table& plain) {
  constexpr Index k = kernels::bundle_size;
  for (const Index rows : {4, 5, 15, 39}) {
    describe_case(fast.name, parts<T>, rows);
    const Sample<T> V(rows, k);
    const Sample<T> gram = times<T>(adjoint(V), V);
    std::vector<T> bundle((rows + k) * k);
    for (Index h = 0; h < k; ++h) {
      for (Index i = 0; i < rows; ++i) bundle[i * k + h] = V(i, h);
      for (Index j = h; j < k; ++j) bundle[(rows + h) * k + j] = j == h ? V(0, h) / gram(h, h) : gram(h, j);
    }
    compare(fast, plain, Sample<Real<T>>(rows * parts<T> * fast.dense<T>().slab_cols, 1), rows,
            [&](const Table& set, View<Real<T>> slab) { set.dense<T>().apply_bundle(bundle.data(), rows, slab.data); });
  }
}

template <class T>
void check_bulges(const Table& fast, const Table& plain) {
  constexpr Index order = 13;
  const Range paths[] = {{6, order - 1}, {}, {0, 9}};
  const Sample<T> v(15, 2);
  std::vector<kernels::BulgeStep<T>> steps;
  for (Index k = 0; k < v.rows; ++k) {
    const auto [v1, v2] = std::pair(v(k, 0), k == 5 ? T(0) : v(k, 1));
    const double w = -2 / (1 + abs_squared(v1) + abs_squared(v2));
    steps.push_back({v1, v2, w, w * conjugate(v1), w * conjugate(v2)});
  }
  std::vector<T> room(fast.dense<T>().bulge_rows * (order + 1), std::nan(""));
  for (const Index length : {1, 7, 20, 83}) {
    for (const bool left : {false, true}) {
      describe_case(fast.name, parts<T>, length, left);
      compare(fast, plain, left ? Sample<T>(order, length) : Sample<T>(length, order), order,
              [&](const Table& k, View<T> A) {
                k.dense<T>().follow_bulges({steps.data(), paths, 3}, A, left, room.data());
              });
    }
  }
}

template <class R>
void check_lanes(const Table& fast, const Table& plain) {
  for (const Index n : {1, 2, 3, 4, 7, 12}) {
    describe_case(fast.name, n);
    // Symmetric items side by side. A graded diagonal sets their values apart, so that the vectors are well defined.
    constexpr Index count = 19;
    const Sample<R> A = tabulate<R>(n * n, count, [&](Index k, Index item) {
      return k / n == k % n ? ratio(1 + k / n, n) : ratio(1, n * (9 + item + k / n + k % n));
    });
    alignas(64) std::array<R, 16 * kernels::lane_workspace(12)> workspace{};
    using Lanes = kernels::LaneKernels<R>;
    for (const auto kernel : {&Lanes::eigh, &Lanes::svd, &Lanes::solve}) {
      compare(fast, plain, Sample<R>(n * n * count, 3), 30 * n * n, [&](const Table& k, View<R> out) {
        for (Index first = 0; first < count; first += k.lanes_of<R>().count) {
          const Index taken = std::min(k.lanes_of<R>().count, count - first);
          const kernels::LaneInput<R> input{&A(0, first), A.stride, 1, n};
          const bool solves = kernel == &Lanes::solve;
          const std::array results{&out(first * n * (solves ? n : 1), 0), &out(first * (solves ? 1 : n * n), 1),
                                   &out(first * n * n, 2)};
          const unsigned done = (k.lanes_of<R>().*kernel)({taken, n, n, n, input, input, results, workspace.data()});
          check(std::countr_one(done) >= taken);
        }
      });
    }
  }
}

}  // namespace

TEST(bulges_match_their_twins) {
  for_each_set(check_bulges<double>);
  for_each_set(check_bulges<Complex>);
}

TEST(bundles_match_their_twins) {
  for_each_set(check_bundles<double>);
  for_each_set(check_bundles<Complex>);
  for_each_set(check_bundles<float>);
}

TEST(lanes_match_their_twins) {
  for_each_set(check_lanes<double>);
  for_each_set(check_lanes<float>);
}

TEST(recurrences_match_their_twins) {
  for_each_set([](const Table& fast, const Table& plain) {
    for (const Index n : {1, 2, 9, 40}) {
      // L·D·Lᵀ = tridiag(−1, 2, −1), whose pivots meet an exact zero at the shift 2.
      const Sample<double> f = tabulate<double>(n, 4, [](Index i, Index j) {
        const double d = ratio(i + 2, i + 1);
        return std::array{d, -1 / d, -1.0, 1 / d}[j];
      });
      const kernels::Factored factored{n, &f(0, 0), &f(0, 1), &f(0, 2), &f(0, 3)};
      const std::vector<double> twos(n, 2);
      const std::vector<double> ones(n, 1);
      for (const Index m : sizes) {
        describe_case(fast.name, n, m);
        const Sample<double> x = tabulate<double>(m, 1, [](Index, Index) { return 2 + 2.5 * random_real(); });
        const auto counts = [&](const Table& k) {
          std::vector<Index> found(2 * m + 1, -1);
          k.spectrum.count_factored(factored, 1e-150, {m, x.data, found.data()});
          k.spectrum.count_tridiagonal(n, twos.data(), ones.data(), 1e-300, {m, x.data, &found[m]});
          return found;
        };
        check(counts(fast) == counts(plain));

        // Outside the spectrum, the curvature has no cancellation.
        const Sample<double> outside =
            tabulate<double>(m, 1, [](Index k, Index) { return 2 + (k % 2 == 0 ? -1 : 1) * (3.25 + random_real()); });
        for (const Table* k : {&fast, &plain}) {
          std::vector<Index> found(2 * m + 1);
          std::vector<double> curvatures(2 * m + 1);
          k->spectrum.count_factored(factored, 1e-150, {m, outside.data, found.data(), curvatures.data()});
          k->spectrum.count_tridiagonal(n, twos.data(), ones.data(), 1e-300,
                                        {m, outside.data, &found[m], &curvatures[m]});
          for (Index j = 0; j < 2 * m; ++j) {
            double exact = 0;
            for (Index i = 1; i <= n; ++i)
              exact += 1 / abs_squared(outside(j % m, 0) - 2 + 2 * std::cos(std::numbers::pi * ratio(i, n + 1)));
            check(found[j] == (j % m % 2 == 0 ? 0 : n));
            check_at_most(std::abs(curvatures[j] / exact - 1), 1e-13);
          }
        }
      }
      Index at_two = 0;
      fast.spectrum.count_tridiagonal(n, twos.data(), ones.data(), 1e-300, {1, twos.data(), &at_two});
      check(at_two == (n + 1) / 2);

      const Index m = std::min(n, fast.spectrum.twist_batch - n % 2);
      const Sample<double> values = tabulate<double>(
          m, 1, [&](Index k, Index) { return 4 * abs_squared(std::sin(std::numbers::pi * ratio(k + 1, 2 * n + 2))); });
      compare(fast, plain, Sample<double>(n, m), n * n, [&](const Table& k, View<double> Z) {
        std::vector<double*> columns(m);
        for (Index j = 0; j < m; ++j) columns[j] = &Z(0, j);
        k.spectrum.twisted_vectors(factored, 1e-150, m, values.data, columns.data(), workspace);
        for (Index j = 0; j < m; ++j) {
          const double sign = std::copysign(1.0, Z(0, j));
          for (double& entry : Z.col(j)) entry *= sign;
        }
      });
    }
  });
}

TEST(secular_kernels_match_their_twins) {
  for_each_set([](const Table& fast, const Table& plain) {
    for (const Index n : sizes) {
      const Sample<double> d = tabulate<double>(n, 1, [](Index j, Index) { return static_cast<double>(j); });
      const Sample<double> z(n, 1);
      std::vector<kernels::SecularPoint> roots(n);
      for (Index i = 0; i < n; ++i) roots[i] = {d(i, 0), 0.5 + random_real() / 8};
      for (const bool squared : {false, true}) {
        describe_case(fast.name, n, squared);
        const kernels::Poles poles{d.data, n, squared};
        compare(fast, plain, z, n,
                [&](const Table& k, View<double> out) { k.secular.vector(poles, z.data, {1, 0.5}, out.data); });
        compare(fast, plain, z, n, [&](const Table& k, View<double> out) {
          k.secular.weights(poles, roots.data(), {n / 3, n}, out.data);
        });
        compare(fast, plain, Sample<double>(2, 1), n, [&](const Table& k, View<double> out) {
          const kernels::SecularSums sums = k.secular.sums(poles, z.data, {1, -0.5});
          out(0, 0) = sums.value;
          out(1, 0) = sums.slope;
        });
      }
    }
  });
}

TEST(column_kernels_match_their_twins) {
  for_each_set(check_column_kernels<double>);
  for_each_set(check_column_kernels<Complex>);
  for_each_set(check_column_kernels<float>);
}

TEST(products_match_their_twins) {
  for_each_set(check_products<double>);
  for_each_set(check_products<Complex>);
  for_each_set(check_products<float>);
}

TEST(centring_matches_its_twin) {
  for_each_set([](const Table& fast, const Table& plain) {
    for (const Index n : sizes) {
      describe_case(fast.name, n);
      const Sample<float> x(n, 1);
      const Sample<double> centre(n, 1), weight(n, 1);
      compare(fast, plain, Sample<float>(n, 1), 1, [&](const Table& k, View<float> out) {
        k.single->centre_sample(n, x.data, centre.data, weight.data, out.data);
      });
    }
  });
}

TEST(rotations_match_their_twins) {
  for_each_set([](const Table& fast, const Table& plain) {
    const Index height = fast.rotations.panel_rows;
    const Index sweeps = fast.rotations.fused_sweeps;
    for (const Index waves : sizes) {
      std::vector<kernels::Shears> g(waves * sweeps);
      for (kernels::Shears& rotation : g) {
        const double angle = random_real() < -0.5 ? 0 : 1.57 * random_real();
        rotation = {std::tan(angle / 2), std::sin(angle)};
      }
      const Index cols = waves + sweeps;
      for (const Index step : {height, -height}) {
        describe_case(fast.name, waves, step);
        const Index first = step > 0 ? 0 : (cols - 1) * height;
        const Sample<double> panel(height * cols, 1);
        compare(fast, plain, panel, sweeps,
                [&](const Table& k, View<double> out) { k.rotations.fused(out.data + first, step, waves, g.data()); });
        compare(fast, plain, panel, 1,
                [&](const Table& k, View<double> out) { k.rotations.single(out.data + first, step, waves, g.data()); });
      }
    }
  });
}
