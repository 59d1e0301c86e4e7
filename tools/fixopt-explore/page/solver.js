// The solver step by step, and its strategies side by side.

function readStep([unknown, outcome, value, waiting, ...next]) {
  return {unknown, outcome, value, waiting, next};
}

function strategyButtons(runs, choose) {
  const most = Math.max(...runs.map(run => run.evaluations));
  return runs.map(
      (run, index) => element(
          'button', {click: () => choose(index)}, element('span', {}, run.strategy),
          element('b', {}, (run.complete ? '' : '>') + run.evaluations.toLocaleString('en')),
          element(
              'span',
              {class: 'meter', style: `width: ${Math.max(2, 100 * run.evaluations / most)}%`})));
}

/** The facts of `now`, with what has come and gone since `before` marked. */
function changedFacts(before, now) {
  const old = new Set(before), kept = new Set(now);
  const marks = new Map([
    ...now.filter(fact => !old.has(fact)).map(fact => [fact, 'added']),
    ...before.filter(fact => !kept.has(fact)).map(fact => [fact, 'removed'])
  ]);
  return factList([...marks.keys(), ...now.filter(fact => !marks.has(fact))], marks);
}

/** Each unknown's value after `count` steps, the latest evaluated first. */
function valuesAfter(trace, steps, count) {
  const values = new Map();
  for (const {unknown, value} of steps.slice(0, count).reverse())
    addTo(values, unknown, trace.values[value]);
  return [...values].map(([unknown, [now, before = []]]) => ({unknown, now, before}));
}

function whyNoSteps(traced) {
  if (traced.length && !traced.includes(state.analysis))
    return `${state.analysis} has no steps to show. These have: ${traced.join(', ')}.`;
  return 'The steps of so large a function are kept only with -fixopt-trace=N.';
}

views.solver = {
  title: 'Solver',
  usesAnalysis: true,
  async open() {
    const trace = (await load('trace', state.analysis, state.function))?.trace;
    if (!trace) {
      const report = await reportOn(state.analysis, state.function);
      const {traced} = await load('analyses');
      return {content: report.refusal ? refusal(report.refusal) : hint(whyNoSteps(traced))};
    }
    let run, steps, count, timer;
    const nameOf = unknown => trace.unknowns[unknown].name;
    const blockOf = unknown => trace.unknowns[unknown].section;
    const {blocks, graph} = await drawControlFlow(block => {
      const isThere = step => blockOf(step.unknown) === block;
      const later = steps.findIndex((step, at) => at >= count && isThere(step));
      goTo((later >= 0 ? later : steps.findIndex(isThere)) + 1 || count);
    });
    const buttons = strategyButtons(trace.runs, chooseRun);
    const strategies =
        element('div', {class: 'strategies', role: 'group', 'aria-label': 'Strategies'}, buttons);
    arrowKeys(strategies, buttons);
    const slider = element(
        'input',
        {type: 'range', min: 1, 'aria-label': 'Step', input: () => goTo(Number(slider.value))});
    const play = element('button', {click: () => timer ? stop() : start()}, 'Play');
    const status = element('p', {id: 'step', 'aria-live': 'polite'});
    const worklist = element('div', {class: 'worklist', id: 'worklist'});
    const values = element('div', {class: 'scrolls', id: 'values'});

    function start() {
      if (count === steps.length) goTo(1);
      timer = setInterval(() => count < steps.length ? goTo(count + 1) : stop(), 600);
      play.textContent = 'Pause';
    }
    function stop() {
      timer = clearInterval(timer);
      play.textContent = 'Play';
    }
    function chooseRun(index) {
      run = trace.runs[index];
      steps = run.steps.map(readStep);
      slider.max = steps.length;
      press(buttons, index);
      goTo(1);
    }
    function goTo(wanted) {
      slider.value = count = clamp(wanted, 1, steps.length);
      const {unknown, outcome, waiting, next} = steps[count - 1];
      const kept = steps.length < run.evaluations ? ' that the page keeps' : '';
      fill(
          status, `Step ${count} of ${steps.length}${kept}: `, element('b', {}, nameOf(unknown)),
          outcome === 'changed' ? ' has changed.' : ` is ${outcome}.`);
      const more = waiting > next.length ? [`… ${waiting - next.length} more`] : [];
      fill(worklist, factList([...next.map(nameOf), ...more]));
      worklist.firstChild.prepend(element('span', {class: 'faint'}, 'Worklist '));
      fill(
          values,
          table(
              ['Unknown', 'Value, latest first'], valuesAfter(trace, steps, count),
              (row, index) =>
                  [nameOf(row.unknown), changedFacts(index ? row.now : row.before, row.now)]));
      graph.mark(blockOf(unknown), next.map(blockOf), 'waiting');
      selectLine(trace.unknowns[unknown].line ?? state.line, false);
      source.relate(linesOfBlock(blocks[blockOf(unknown)]));
    }

    return {
      content: [
        hint(`Evaluations that each strategy needs. fixopt uses ${trace.chosen}.`), strategies,
        element(
            'div', {class: 'bar'}, element('button', {click: () => goTo(count - 1)}, 'Back'), play,
            element('button', {click: () => goTo(count + 1)}, 'Next'), slider),
        status, worklist, element('div', {class: 'columns fill'}, graph.root, values)
      ],
      ready() {
        graph.fit();
        chooseRun(trace.runs.findIndex(run => run.strategy === trace.chosen));
      },
      step: by => goTo(count + by),
      close: stop,
    };
  },
};
