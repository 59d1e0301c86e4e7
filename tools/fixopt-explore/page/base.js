// What all views use: elements, the embedded data, and the shared state.
'use strict';

/** Children that are strings become text, so no name is ever read as HTML. */
function element(tag, attributes = {}, ...children) {
  const made = ['svg', 'path', 'marker'].includes(tag) ?
      document.createElementNS('http://www.w3.org/2000/svg', tag) :
      document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function')
      made.addEventListener(name, value);
    else
      made.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity))
    if (child || child === 0) made.append(child);
  return made;
}

const byId = id => document.getElementById(id);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const hint = text => element('p', {class: 'faint'}, text);
const refusal = text => element('p', {class: 'refusal'}, `No result: ${text}`);

function fill(parent, ...children) {
  parent.replaceChildren(...element('div', {}, children).childNodes);
}

function addTo(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key).push(value);
}

async function unpack(holder) {
  if (!holder) return null;
  if (holder.type === 'application/json') return JSON.parse(holder.textContent);
  const text = atob(holder.textContent), bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; ++at) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')))
      .json();
}

const pieces = new Map();

/** A piece of the page's data, or null if there is none of that name. */
function load(...path) {
  const name = path.join('/');
  if (!pieces.has(name)) pieces.set(name, unpack(byId(name)));
  return pieces.get(name);
}

/** The files, functions, pipelines and machine; set once, at the start. */
let program;
const state = {
  view: 'facts',
  function: 0,
  line: 0,
  analysis: 'live',
  pipeline: 0
};
const shownFunction = () => program.functions[state.function];

/**
 * A view has a title, and open(), which returns its elements as `content`, and
 * may add: notes for the source's lines; ready(), for once it is on screen;
 * showLine(line); step(by); and close().
 */
const views = {};

/** Appends items a batch at a time, as the reader gets near the end. */
function lazily(parent, items, render, batch = 200) {
  let done = 0;
  const watcher = new IntersectionObserver(entries => {
    if (entries.some(entry => entry.isIntersecting)) showUpTo(done);
  }, {rootMargin: '400px'});
  function showUpTo(index) {
    if (index < done) return;
    for (const end = Math.min(items.length, index + batch); done < end; ++done)
      parent.append(render(items[done], done));
    watcher.disconnect();
    if (done < items.length) watcher.observe(parent.lastElementChild);
  }
  showUpTo(0);
  return showUpTo;
}

/** `marks` maps a fact to a class. */
function factList(facts, marks = new Map()) {
  const list = element('div', {class: 'facts'});
  lazily(list, facts, fact => element('span', {class: `fact ${marks.get(fact) ?? ''}`}, fact));
  if (!facts.length) list.append(element('span', {class: 'faint'}, 'none'));
  return list;
}

function table(headings, items, cellsOf) {
  const body = element('tbody');
  lazily(
      body, items,
      (item, index) => element(
          'tr', {'data-line': item.line ?? 0},
          cellsOf(item, index).map(cell => element('td', {}, cell))));
  const head =
      element('thead', {}, element('tr', {}, headings.map(text => element('th', {}, text))));
  return element('table', {}, headings.length > 0 && head, body);
}

function markRows(parent, line) {
  for (const row of parent.querySelectorAll('[data-line]'))
    row.classList.toggle('chosen', Number(row.dataset.line) === line);
}

function lineLink(line) {
  return line ?
      element('button', {class: 'link', click: () => selectLine(line, false)}, `line ${line}`) :
      '';
}

/** One stop for Tab among `buttons`; the arrows press the neighbours. */
function arrowKeys(parent, buttons) {
  buttons.forEach((button, index) => button.tabIndex = index ? -1 : 0);
  parent.addEventListener('keydown', event => {
    const at = buttons.indexOf(event.target);
    const to = {
      ArrowDown: at + 1,
      ArrowRight: at + 1,
      ArrowUp: at - 1,
      ArrowLeft: at - 1,
      Home: 0,
      End: buttons.length - 1
    }[event.key];
    if (at < 0 || to === undefined) return;
    event.preventDefault();
    buttons[to]?.focus();
    buttons[to]?.click();
  });
}

function press(buttons, chosen, attribute = 'aria-pressed') {
  buttons.forEach((button, index) => {
    if (button.getAttribute(attribute) !== String(index === chosen))
      button.setAttribute(attribute, index === chosen);
    if (chosen >= 0 && button.tabIndex !== (index === chosen ? 0 : -1))
      button.tabIndex = index === chosen ? 0 : -1;
  });
}
