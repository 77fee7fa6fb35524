// The page. It has no access to Node, and reaches the rest of the app through preload.cjs.
const SHOWN = 20;
const element = (id) => document.getElementById(id);
let fileName;

function show(status, { busy = false, values = [] } = {}) {
  element('status').textContent = status;
  element('cancel').disabled = !busy;
  element('progress').hidden = !busy;
  const items = Array.from(values.slice(0, SHOWN), (value) => {
    const item = document.createElement('li');
    item.append(
      Object.assign(document.createElement('meter'), { value: value / values[0] || 0 }),
      value.toPrecision(6),
    );
    return item;
  });
  element('values').replaceChildren(...items);
}

const reactions = {
  started({ name }) {
    fileName = name;
    element('progress').value = 0;
    show(`Opening ${fileName}…`, { busy: true });
  },
  progress({ stage, fraction }) {
    element('progress').value = fraction;
    show(`${fileName}: ${stage}…`, { busy: true });
  },
  done: ({ rows, cols, values }) =>
    show(`${fileName} is ${rows} × ${cols}. Its largest singular values are:`, { values }),
  cancelled: () => show('Cancelled.'),
  failed: ({ message }) => show(message),
};

element('open').addEventListener('click', () => window.desktop.open());
element('cancel').addEventListener('click', () => window.desktop.cancel());
window.desktop.onNews((news) => reactions[news.type](news));
