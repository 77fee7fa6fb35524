#include "binding/operation.hpp"
#include "dense/factor/tall_qr.hpp"
#include "solve/least_squares/lstsq.hpp"
#include "solve/least_squares/packed_triangle.hpp"
#include "solve/least_squares/qr_updates.hpp"
#include "solve/least_squares/regression.hpp"
#include "solve/least_squares/triangular_fit.hpp"

namespace eigenworks::binding {
namespace {

template <class T>
struct Lstsq {
  Dense<T> a, b;
  double rcond;
  bool scale, refine;
  Array<T> x;
  Array<double> residual_norms;
  EIGENWORKS_FIELDS(a, b, rcond, scale, refine, x, residual_norms)

  struct Report {
    Index rank;
    EIGENWORKS_FIELDS(rank)
  };
  Report run(const Context& ctx) const {
    require(a.rows == b.rows);
    return {lstsq(a.view(), b.view(), {rcond, scale}, refine, x.output(a.cols, b.cols), residual_norms.vector(b.cols),
                  ctx)};
  }
};

struct Regress {
  Dense<double> x;
  Array<double> y;
  OptionalArray<double> weights;
  bool intercept;
  double ridge;
  Array<double> coefficients, standard_errors, sizes, residuals;
  EIGENWORKS_FIELDS(x, y, weights, intercept, ridge, coefficients, standard_errors, sizes, residuals)

  struct Report : RegressionSummary {
    EIGENWORKS_FIELDS(rank, samples, degrees_of_freedom, residual_norm, total_norm)
  };
  Report run(const Context& ctx) const {
    const LinearModel model{x.view(), y.vector(x.rows), vector_or_nothing(weights, x.rows), intercept, ridge};
    const Index n = model.terms();
    require(n > 0 && x.rows > 0);
    return {regress(
        model, {coefficients.vector(n), standard_errors.vector(n), sizes.vector(n), residuals.vector(x.rows)}, ctx)};
  }
};

/// Solves from [R D], in which R is the leading square of order n.
struct Fit {
  Dense<double> both;
  Index n;
  double rcond;
  Array<double> x, residual_norms;
  OptionalArray<double> spreads;
  EIGENWORKS_FIELDS(both, n, rcond, x, residual_norms, spreads)

  struct Report {
    Index rank;
    double norm, condition;
    EIGENWORKS_FIELDS(rank, norm, condition)
  };
  Report run(const Context& ctx) const {
    require(n <= both.rows && n <= both.cols);
    const View<double> M = both.view();
    TriangularFit fit{x.output(n, M.cols - n), residual_norms.vector(M.cols - n), vector_or_nothing(spreads, n)};
    ctx.stage("solving", 0, 1,
              [&](const Context& stage) { fit.solve(M.block({0, n}, {0, n}), M.from(0, n), rcond, stage); });
    return {fit.rank, fit.norm, fit.condition};
  }
};

struct Triangularize {
  Dense<double> a;
  Array<double> r;
  EIGENWORKS_FIELDS(a, r)

  void run(const Context& ctx) const {
    require(a.rows >= a.cols);
    ctx.stage("qr factorization", 0, 1, [&](const Context& stage) {
      copy(TallQr<double>(a.view(), stage).triangle(), r.output(a.cols, a.cols));
    });
  }
};

/// Its layout is the addon's own.
struct Packed {
  static constexpr const char* name = "PackedTriangle";
  Index order;
  Array<double> data;
  EIGENWORKS_FIELDS(order, data)

  PackedTriangle triangle() const { return {data.vector(PackedTriangle::entries(order)).data(), order}; }
};

struct PackedLength {
  Index order;
  EIGENWORKS_FIELDS(order)

  struct Report {
    double length;
    EIGENWORKS_FIELDS(length)
  };
  Report run(const Context&) const { return {static_cast<double>(PackedTriangle::entries(order))}; }
};

struct Absorb {
  Packed packed;
  Dense<double> batch;
  EIGENWORKS_FIELDS(packed, batch)

  void run(const Context& ctx) const {
    require(batch.cols == packed.order);
    ctx.stage("update", 0, 1, [&](const Context& stage) { packed.triangle().absorb(batch.view(), stage); });
  }
};

struct Unpack {
  Packed packed;
  Array<double> square;
  EIGENWORKS_FIELDS(packed, square)

  void run(const Context&) const { packed.triangle().unpack(square.output(packed.order, packed.order)); }
};

/// Copies between the triangle and its columns end to end, each down to its diagonal, as they are saved.
struct CopyColumns {
  Packed packed;
  Array<double> columns;
  bool saves;
  EIGENWORKS_FIELDS(packed, columns, saves)

  void run(const Context&) const {
    double* next = columns.vector(packed.order * (packed.order + 1) / 2).data();
    packed.triangle().for_each_run([&](std::span<double> run) {
      std::copy_n(saves ? run.data() : next, run.size(), saves ? next : run.data());
      next += run.size();
    });
  }
};

struct QrInput {
  static constexpr const char* name = "QrState";
  Index rows, cols, sides;
  Array<double> r;
  OptionalArray<double> q;
  Array<double> d;
  EIGENWORKS_FIELDS(rows, cols, sides, r, q, d)

  /// Q's array starts with `spare` columns of workspace.
  QrState state(Index spare = 0) const {
    require(rows >= cols && cols > 0);
    QrState result;
    result.R = r.output(cols, cols);
    if (q) result.Q = q->output(rows, rows + spare).from(0, spare);
    result.D = d.matrix(q ? rows : cols + 1, sides);
    return result;
  }
};

struct StartQr {
  Dense<double> both;
  QrInput to;
  EIGENWORKS_FIELDS(both, to)

  void run(const Context& ctx) const {
    require(both.rows == to.rows && both.cols == to.cols + to.sides);
    const View<double> M = both.view();
    ctx.stage("update", 0, 1, [&](const Context& stage) {
      start_qr(M.col_range({0, to.cols}), M.from(0, to.cols), to.state(), stage);
    });
  }
};

/// The states before and after rows or columns come or go at a place.
struct QrChange {
  static constexpr const char* name = "QrChange";
  QrInput from, to;
  Index at;
  EIGENWORKS_FIELDS(from, to, at)

  Range rows() const { return lines(from.rows, to.rows, from.cols == to.cols); }
  Range cols() const { return lines(from.cols, to.cols, from.rows == to.rows); }

 private:
  Range lines(Index before, Index after, bool keeps_other_side) const {
    require(keeps_other_side && from.sides == to.sides && from.q.has_value() == to.q.has_value() &&
            at <= std::min(before, after));
    return {at, at + std::abs(after - before)};
  }
};

struct InsertRows {
  QrChange change;
  Array<double> both;
  EIGENWORKS_FIELDS(change, both)

  void run(const Context& ctx) const {
    require(change.to.rows >= change.from.rows);
    const View<double> rows = both.matrix(change.rows().size(), change.from.cols + change.from.sides);
    ctx.stage("update", 0, 1, [&](const Context& stage) {
      insert_rows(change.from.state(), change.at, rows, change.to.state(), stage);
    });
  }
};

struct RemoveRows {
  QrChange change;
  EIGENWORKS_FIELDS(change)

  void run(const Context& ctx) const {
    require(change.from.q && change.to.rows <= change.from.rows);
    const Range rows = change.rows();
    ctx.stage("update", 0, 1, [&](const Context& stage) {
      remove_rows(change.from.state(), rows, change.to.state(rows.size()), stage);
    });
  }
};

struct InsertColumns {
  QrChange change;
  Array<double> columns;
  EIGENWORKS_FIELDS(change, columns)

  void run(const Context& ctx) const {
    require(change.from.q && change.to.cols >= change.from.cols);
    const View<double> added = columns.matrix(change.from.rows, change.cols().size());
    ctx.stage("update", 0, 1, [&](const Context& stage) {
      insert_columns(change.from.state(), change.at, added, change.to.state(), stage);
    });
  }
};

struct RemoveColumns {
  QrChange change;
  EIGENWORKS_FIELDS(change)

  void run(const Context& ctx) const {
    require(change.to.cols <= change.from.cols);
    ctx.stage("update", 0, 1, [&](const Context& stage) {
      remove_columns(change.from.state(), change.cols(), change.to.state(), stage);
    });
  }
};

}  // namespace

std::span<const Operation> least_squares_operations() {
  static constexpr Operation operations[] = {
      operation<Lstsq>("lstsq"),
      operation<Regress>("regress"),
      operation<Fit>("fit"),
      operation<Triangularize>("triangularize"),
      operation<PackedLength>("packedLength"),
      operation<Absorb>("absorb"),
      operation<Unpack>("unpack"),
      operation<CopyColumns>("copyColumns"),
      operation<StartQr>("startQr"),
      operation<InsertRows>("insertRows"),
      operation<RemoveRows>("removeRows"),
      operation<InsertColumns>("insertColumns"),
      operation<RemoveColumns>("removeColumns"),
  };
  return operations;
}

}  // namespace eigenworks::binding
