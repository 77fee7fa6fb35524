// `node bench/chart.mjs` draws docs/speed.svg from the README's table of ratios. A range is drawn at its low end.
import { readFileSync, writeFileSync } from 'node:fs';

const rows = Array.from(
  readFileSync(new URL('../README.md', import.meta.url), 'utf8').matchAll(
    /^\| (`.*?) +\|.*\| ([\d.]+)(?: to [\d.]+)? +\|$/gm,
  ),
  ([, work, ratio]) => ({ work: work.replaceAll('`', ''), ratio }),
);
const [left, unit, step, top] = [270, 40, 28, 44];
const bottom = top + step * rows.length;
const width = left + 60 + Math.ceil(unit * Math.max(...rows.map(({ ratio }) => ratio)));

const bars = rows.map(({ work, ratio }, k) => {
  const [y, length] = [top + step * k, Math.round(unit * ratio)];
  return `<text x="${left - 10}" y="${y + 15}" text-anchor="end">${work}</text>
<rect x="${left}" y="${y}" width="${length}" height="20" fill="#0072b2"/>
<text x="${left + length + 6}" y="${y + 15}">${ratio}×</text>`;
});

writeFileSync(
  new URL('../docs/speed.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${bottom + 26}" font-family="sans-serif" font-size="13">
<title>Speed-up over SciPy</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="${left}" y="24" font-weight="bold">SciPy's or NumPy's time over ours, on two cores</text>
${bars.join('\n')}
<path d="M${left + unit} ${top - 6}V${bottom}" stroke="#e69f00" stroke-width="2"/>
<text x="${left + unit}" y="${bottom + 16}" text-anchor="middle">SciPy</text>
</svg>
`,
);
