// The source pane. A stretch of lines stays plain text until it is scrolled to.

const STRETCH = 100, LINE_HEIGHT = 20;
const KEYWORDS =
    'auto bool break case catch char class const constexpr continue default delete do ' +
    'double else enum extern float for goto if inline int long namespace new operator private ' +
    'public return short signed sizeof static struct switch template this throw try typedef ' +
    'typename union unsigned using virtual void volatile while';
const C_TOKENS = new RegExp(
    String.raw`(\/\/.*|\/\*[^]*?(?:\*\/|$))|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|\b\d[\w.']*)|` +
        String.raw`(#\s*\w+|\b(?:${KEYWORDS.replaceAll(' ', '|')})\b)`,
    'g');
const IR_TOKENS =
    /(;.*)|("[^"\n]*")|\b(define|declare|br|ret|switch|call|invoke|phi|load|store)\b(?![.:])/g;

const isIR = ({name}) => /\.(ll|bc)$/.test(name);

/** For each line, pieces of [text, class]. */
function tokenize({name, text}) {
  const lines = [[]];
  const add = (piece, kind) => piece.split('\n').forEach((part, index) => {
    if (index) lines.push([]);
    if (part) lines.at(-1).push([part, kind]);
  });
  let done = 0;
  for (const found of text.matchAll(isIR({name}) ? IR_TOKENS : C_TOKENS)) {
    add(text.slice(done, found.index));
    add(found[0], found[1] ? 'comment' : found[2] ? 'literal' : 'keyword');
    done = found.index + found[0].length;
  }
  add(text.slice(done));
  return lines;
}

const source = {
  file: -1,
  lines: [],
  /** From a line to its {text, kind}. */
  notes: new Map(),
  related: new Set(),
  rows: new Map(),

  show(file) {
    if (file === this.file) return;
    this.file = file;
    this.rows.clear();
    this.lines = program.files[file].text.split('\n').slice(0, -1);
    this.tokens = tokenize(program.files[file]);
    byId('file-name').textContent = program.files[file].name;
    this.watcher?.disconnect();
    this.watcher = new IntersectionObserver(entries => {
      for (const entry of entries.filter(entry => entry.isIntersecting)) this.expand(entry.target);
    }, {root: byId('source'), rootMargin: '600px'});
    const stretches = [];
    for (let first = 0; first < this.lines.length; first += STRETCH) {
      const lines = this.lines.slice(first, first + STRETCH);
      stretches.push(element(
          'div', {
            class: 'stretch plain',
            'data-first': first,
            role: 'presentation',
            style: `height: ${lines.length * LINE_HEIGHT}px`
          },
          lines.join('\n')));
      this.watcher.observe(stretches.at(-1));
    }
    fill(byId('source'), stretches);
  },

  expand(stretch) {
    if (!stretch?.classList.contains('plain')) return;
    stretch.classList.remove('plain');
    const first = Number(stretch.dataset.first);
    fill(
        stretch, this.lines.slice(first, first + STRETCH).map((_, at) => this.row(first + at + 1)));
  },

  row(line) {
    const pieces = this.tokens[line - 1].map(
        ([text, kind]) => kind ? element('span', {class: kind}, text) : text);
    const row = element(
        'div', {id: `line-${line}`, role: 'option', click: () => selectLine(line)},
        element('span', {class: 'number'}, line), element('span', {class: 'text'}, pieces),
        element('span', {class: 'note'}));
    this.rows.set(line, row);
    this.paint(line);
    return row;
  },

  paint(line) {
    const row = this.rows.get(line), note = this.notes.get(line);
    if (!row) return;
    row.className = `line ${note?.kind ?? ''} ${this.related.has(line) ? 'related' : ''}`;
    row.setAttribute('aria-selected', line === state.line);
    row.lastChild.textContent = note?.text ?? '';
    row.title = note?.text ?? '';
  },

  annotate(notes = new Map()) {
    this.notes = notes;
    this.related = new Set();
    for (const line of this.rows.keys()) this.paint(line);
  },

  relate(lines) {
    const before = this.related;
    this.related = new Set(lines);
    for (const line of [...before, ...this.related]) this.paint(line);
  },

  moveTo(line, before) {
    const pane = byId('source'), top = (line - 1) * LINE_HEIGHT;
    this.expand(pane.children[Math.floor((line - 1) / STRETCH)]);
    this.paint(before);
    this.paint(line);
    pane.setAttribute('aria-activedescendant', `line-${line}`);
    if (top < pane.scrollTop || top + LINE_HEIGHT > pane.scrollTop + pane.clientHeight)
      pane.scrollTop = top - pane.clientHeight / 3;
  },
};
