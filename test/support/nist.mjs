/** A file of NIST's linear regressions: its predictors without the intercept, and its certified values. */
export function readNist(text) {
  const lines = text.split('\n').map((line) => line.trim().split(/\s+/));
  const certified = lines.slice(30, 60);
  const parameters = certified.filter(([label]) => /^B\d+$/.test(label));
  const rows = lines
    .slice(60)
    .filter((words) => words.length > 1)
    .map((words) => words.map(Number));
  const figure = (label) => Number(certified.find((words) => words.slice(0, -1).join(' ') === label).at(-1));
  return {
    x: rows.map(([, ...x]) => (x.length > 1 ? x : parameters.slice(1).map((_, k) => x[0] ** (k + 1)))),
    y: rows.map(([y]) => y),
    estimates: parameters.map(([, value]) => Number(value)),
    deviations: parameters.map(([, , value]) => Number(value)),
    sigma: figure('Standard Deviation'),
    r2: figure('R-Squared'),
  };
}
