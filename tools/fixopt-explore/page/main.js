// The frame: choosing the view, function and line, by mouse, keys or address.

const viewNames = Object.keys(views);
let opened = {}, openings = 0, tabs, saving;

/** Browsers limit how often the address may change. */
function saveState() {
  clearTimeout(saving);
  saving = setTimeout(() => history.replaceState(null, '', `#${new URLSearchParams(state)}`), 300);
}

async function change(changes) {
  if ('function' in changes && !('line' in changes))
    changes.line = program.functions[changes.function].first;
  const before = state.line, opening = ++openings;
  Object.assign(state, changes);
  opened.close?.();
  opened = {};
  byId('view').setAttribute('aria-busy', true);
  byId('function').selectedIndex = state.function;
  byId('analysis').value = state.analysis;
  byId('analysis-choice').hidden = !views[state.view].usesAnalysis;
  press(tabs, viewNames.indexOf(state.view), 'aria-selected');
  source.show(shownFunction().file);
  source.moveTo(state.line, before);

  const view = await views[state.view].open();
  if (opening !== openings) return;
  const focused = document.activeElement.id;
  opened = view;
  document.body.dataset.view = state.view;
  fill(byId('view'), view.content);
  byId(focused)?.focus();
  byId('view').setAttribute('aria-label', views[state.view].title);
  source.annotate(view.notes);
  view.ready?.();
  view.showLine?.(state.line);
  byId('view').setAttribute('aria-busy', false);
  saveState();
}

/** The innermost function there; among equals, the one that is shown. */
function functionAt(line) {
  const sizeOf = ({file, first, last}) =>
      file === source.file && first <= line && line <= last ? last - first : Infinity;
  let best = state.function;
  program.functions.forEach((candidate, index) => {
    if (sizeOf(candidate) < sizeOf(program.functions[best])) best = index;
  });
  return best;
}

/** A view that points at a line stays on its function, by `follow` = false. */
function selectLine(wanted, follow = true) {
  const line = clamp(wanted, 1, source.lines.length), before = state.line;
  if (follow && functionAt(line) !== state.function)
    return change({function: functionAt(line), line});
  state.line = line;
  source.moveTo(line, before);
  opened.showLine?.(line);
  saveState();
}

function switchTheme() {
  const root = document.documentElement.dataset;
  const isDark =
      root.theme ? root.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.theme = isDark ? 'light' : 'dark';
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey && !'[]'.includes(event.key) ||
      event.target.closest('select, dialog'))
    return;
  const move = by => () => selectLine(state.line + by);
  const turn = by => () =>
      change({function: clamp(state.function + by, 0, program.functions.length - 1)});
  const page = Math.floor(byId('source').clientHeight / LINE_HEIGHT) - 1;
  const actions = {
    'j': move(1),
    'k': move(-1),
    ']': turn(1),
    '[': turn(-1),
    't': switchTheme,
    'n': () => opened.step?.(1),
    'p': () => opened.step?.(-1),
    '?': () => byId('help').showModal(),
    ...Object.fromEntries(viewNames.map((view, index) => [index + 1, () => change({view})])),
    ...event.target === byId('source') &&
        {
          ArrowDown: move(1), ArrowUp: move(-1), PageDown: move(page), PageUp: move(-page),
              Home: move(-Infinity), End: move(Infinity)
        }
  };
  if (Object.hasOwn(actions, event.key)) {
    event.preventDefault();
    actions[event.key]();
  }
}

function stateInAddress(analyses) {
  const given = new URLSearchParams(location.hash.slice(1));
  const among = (name, choices) =>
      choices.includes(given.get(name)) ? given.get(name) : state[name];
  const indexIn = (name, list) => clamp(parseInt(given.get(name)) || 0, 0, list.length - 1);
  const index = indexIn('function', program.functions);
  return {
    view: among('view', viewNames),
    analysis: among('analysis', analyses),
    function: index,
    pipeline: indexIn('pipeline', program.pipelines),
    line: Math.max(0, parseInt(given.get('line'))) || program.functions[index].first
  };
}

async function start() {
  program = await load('index');
  const {all} = await load('analyses');
  document.title = `${program.files[0].name} · fixopt`;
  fill(byId('function'), program.functions.map(({name}) => element('option', {}, name)));
  fill(byId('analysis'), all.map(name => element('option', {}, name)));
  tabs = viewNames.map(
      view => element(
          'button', {role: 'tab', 'aria-controls': 'view', click: () => change({view})},
          views[view].title));
  fill(byId('tabs'), tabs);
  arrowKeys(byId('tabs'), tabs);
  byId('function').onchange = event => change({function: event.target.selectedIndex});
  byId('analysis').onchange = event => change({analysis: event.target.value});
  byId('theme').onclick = switchTheme;
  byId('keys').onclick = () => byId('help').showModal();
  document.addEventListener('keydown', onKey);
  window.addEventListener('hashchange', () => change(stateInAddress(all)));
  await change(stateInAddress(all));
}

start();
