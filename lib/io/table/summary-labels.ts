// The labels of rows that sum up other rows.

export interface Meaning {
  /** `'whole'` may be a sum or a mean. `'other'` is not checked, as a median is not. */
  statistic: 'total' | 'whole' | 'mean' | 'min' | 'max' | 'count' | 'other';
  /** Whether the label is hardly ever anything else. `Total` is; `Total Recall`, `All` and `Max` are not. */
  plain: boolean;
}

const TOTAL =
  '(?:(?:grand|sub|overall)[ _-]?)?(?:totals?|sums?)|totale|totalt|totaal|totaux|sous-total|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|somme|suma|summa|soma|razem|celkem|toplam|yhteensä|összesen|итого|всего|合計|合计|总计|總計|합계|小計|小计|σ|∑';
const MEAN = '(?:(?:grand|overall)[ _-]?)?(?:means?|averages?|avg)|mittelwert|durchschnitt|moyenne|promedio|平均';
/** Names for the whole of a table, which may also be those of an ordinary row. */
const WHOLE = 'all(?: [a-z]+){0,2}|overall|combined|world|national|tot';
const OTHER = 'median|count|variance|st(?:an)?d(?:ard)?\\.?(?:[ _]?(?:dev(?:iation)?|err(?:or)?))?|st\\.? ?dev';

const whole = (words: string): RegExp => new RegExp(`^[*_ ]*(?:${words})[*_:.= ]*$`, 'iu');
/** As in `North Total` and `Mean (all sites)`. */
const atEitherEnd = (words: string): RegExp => new RegExp(`^(?:${words})\\P{L}|\\P{L}(?:${words})[):]?$`, 'iu');

const LABELS: [RegExp, Meaning][] = [
  [whole(TOTAL), { statistic: 'total', plain: true }],
  [whole(MEAN), { statistic: 'mean', plain: true }],
  [whole(OTHER), { statistic: 'other', plain: true }],
  [whole('sd|se|sem|var'), { statistic: 'other', plain: false }],
  [whole('n'), { statistic: 'count', plain: false }],
  [whole('min|minimum'), { statistic: 'min', plain: false }],
  [whole('max|maximum'), { statistic: 'max', plain: false }],
  [atEitherEnd(TOTAL), { statistic: 'total', plain: false }],
  [whole(WHOLE), { statistic: 'whole', plain: false }],
  [atEitherEnd(MEAN), { statistic: 'mean', plain: false }],
];
/** Two quick tests settle nearly every cell. */
const LABEL_START = new RegExp(`^[*_ ]*(?:${TOTAL}|${MEAN}|${OTHER}|s[de]|var|n|min|max|${WHOLE})`, 'i');
const LABEL_END = new RegExp(`(?:${TOTAL}|${MEAN})[):]?$`, 'i');
const MAX_LENGTH = 60;
const FIGURES_ONLY = /^[\d.,eE+-]*$/;

export function meaningOf(label: string): Meaning | undefined {
  if (label.length > MAX_LENGTH || FIGURES_ONLY.test(label)) return undefined;
  if (!LABEL_START.test(label) && !LABEL_END.test(label)) return undefined;
  return LABELS.find(([pattern]) => pattern.test(label))?.[1];
}
