// The tails of Student's t and Fisher's F, which are values of the incomplete beta function (DLMF §8.17).

const MAX_TERMS = 100_000;
/** From here on, five terms of Stirling's series reach rounding. */
const STIRLING_FROM = 16;
const STIRLING_TERMS = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];

/** ln Γ(x) − ((x − ½)·ln x − x + ½·ln 2π). */
function stirlingRemainder(x: number): number {
  if (x < STIRLING_FROM) return stirlingRemainder(x + 1) + (x + 0.5) * Math.log1p(1 / x) - 1;
  return STIRLING_TERMS.reduceRight((sum, term) => term + sum / (x * x), 0) / x;
}

/** ln B(a, b), in a form whose large terms do not cancel. */
function logBeta(a: number, b: number): number {
  const remainder = stirlingRemainder(a) + stirlingRemainder(b) - stirlingRemainder(a + b);
  return 0.5 * Math.log(2 * Math.PI * (1 / a + 1 / b)) - a * Math.log1p(b / a) - b * Math.log1p(a / b) + remainder;
}

/** 1 / (1 + d₁ / (1 + d₂ / …)) of DLMF 8.17.22, from its convergents' ratios. */
function betaFraction(a: number, b: number, x: number): number {
  let [value, upper, lower] = [1, Number.POSITIVE_INFINITY, 1];
  for (let k = 1; k < MAX_TERMS; k++) {
    const m = Math.floor(k / 2);
    const d = (x * (k % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + k - 1) * (a + k));
    upper = 1 + d / upper || Number.EPSILON;
    lower = 1 + d / lower || Number.EPSILON;
    value *= upper / lower;
    if (k % 2 === 1 && Math.abs(upper / lower - 1) <= Number.EPSILON) break;
  }
  return value;
}

/** I_x(a, b) for x = 1 / (1 + odds), which keeps the digits of both x and 1 − x. */
function incompleteBeta(a: number, b: number, odds: number): number {
  const front = Math.exp(-a * Math.log1p(odds) - b * Math.log1p(1 / odds) - logBeta(a, b));
  // The fraction converges quickly on this side of the mean only.
  if (odds > (b + 1) / (a + 1)) return (front * betaFraction(a, b, 1 / (1 + odds))) / a;
  return 1 - (front * betaFraction(b, a, 1 / (1 + 1 / odds))) / b;
}

/** The chance of an F above `f`. */
export function fTail(f: number, numeratorDegrees: number, denominatorDegrees: number): number {
  if (!(f >= 0 && numeratorDegrees > 0 && denominatorDegrees > 0)) return Number.NaN;
  return incompleteBeta(denominatorDegrees / 2, numeratorDegrees / 2, (f * numeratorDegrees) / denominatorDegrees);
}

/** The chance of a t further from zero than this one. */
export function tTails(t: number, degrees: number): number {
  return fTail(t * t, 1, degrees);
}
