// Every kernel of every set that this machine can run, against its plain twin.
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
  check_at_most(distance(actual.all(), expected.all()), rounding(terms));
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
        k.dense<T>().product({-0.5, {A, left}, {B, right}, C, accumulate}, workspace);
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

  const Sample<T> A(200, 130);
  compare(fast, plain, Sample<T>(200, 200), 130, [&](const Table& k, View<T> C) {
    k.dense<T>().product({1, A, adjoint(A), C, true, 0}, workspace);
    for (Index j = 0; j < C.cols; ++j) std::fill_n(&C(0, j), j, T(0));
  });
}

}  // namespace

TEST(column_kernels_match_their_twins) {
  for_each_set(check_column_kernels<double>);
  for_each_set(check_column_kernels<Complex>);
}

TEST(products_match_their_twins) {
  for_each_set(check_products<double>);
  for_each_set(check_products<Complex>);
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
