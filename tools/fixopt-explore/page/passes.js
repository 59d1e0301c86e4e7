// What each pass changed, and what it said.

/** What was missed comes first, and routine tidying last. */
const rankOf = ({kind, pass}) => kind === 'missed'        ? 0 :
    /-(ssa|simplify-cfg|peephole|layout|dce)$/.test(pass) ? 2 :
                                                            1;

function remarkTable(remarks) {
  const distinct = new Map(remarks.map(remark => [JSON.stringify(remark), remark]));
  return remarks.length > 0 &&
      table([], [...distinct.values()],
            ({kind, file, line, pass, text}) =>
                [element('span', {class: `kind ${kind}`}, kind),
                 file === source.file ? lineLink(line) : `${program.files[file].name}:${line}`,
                 [text, ' ', element('span', {class: 'faint'}, pass)]]);
}

function diffListing(diff) {
  const listing = element('div', {class: 'diff', id: 'diff'});
  lazily(
      listing, diff,
      ([kind, text, line]) => element(
          'div', {
            class: {'+': 'plus', '-': 'minus', '@': 'gap'}[kind] ?? '',
            'data-line': line,
            click: () => line && selectLine(line, false)
          },
          element('span', {class: 'number'}, line || ''), kind === '@' ? '⋯' : kind + text));
  return listing;
}

function stepButton({pass, copy, diff}, remarks, choose) {
  const count = sign => diff.filter(([kind]) => kind === sign).length;
  const kinds = [...new Set(remarks.map(remark => remark.kind))];
  return element(
      'button', {click: choose},
      element(
          'span', {}, pass.replace('fixopt-', ''),
          copy && element('span', {class: 'faint'}, ` in ${copy}`),
          kinds.map(
              kind => element(
                  'span', {class: `kind ${kind}`, title: kind}, kind === 'missed' ? ' ○' : ' ●'))),
      count('+') > 0 && element('span', {class: 'plus'}, `+${count('+')}`),
      count('-') > 0 && element('span', {class: 'minus'}, `−${count('-')}`));
}

views.passes = {
  title: 'Passes',
  async open() {
    const steps = await load('passes', state.pipeline, state.function);
    const remarks = await load('remarks', state.pipeline);
    const atLine = new Map(), notes = new Map();
    for (const remark of remarks.filter(remark => remark.file === shownFunction().file)
             .sort((a, b) => rankOf(a) - rankOf(b)))
      addTo(atLine, remark.line, remark);
    for (const [line, here] of atLine)
      notes.set(line, {
        kind: here.some(remark => remark.kind === 'missed') ? 'missed' : 'applied',
        text: [...new Set(here.map(remark => remark.text))].join('; ')
      });

    const choice = element(
        'select', {id: 'pipeline', change: () => change({pipeline: choice.selectedIndex})},
        program.pipelines.map(name => element('option', {}, name)));
    choice.selectedIndex = state.pipeline;
    const said = step => step.remarks.map(index => remarks[index]);
    const buttons = steps.map((step, index) => stepButton(step, said(step), () => goTo(index)));
    const list =
        element('div', {class: 'steps scrolls', role: 'group', 'aria-label': 'Passes'}, buttons);
    arrowKeys(list, buttons);
    const pane = element('div', {class: 'scrolls', tabindex: 0});
    const onLine = element('div', {class: 'scrolls', id: 'line-remarks', style: 'max-height: 22%'});
    let current;

    function goTo(index) {
      const step = steps[current = clamp(index, 0, steps.length - 1)];
      if (!step)
        return fill(pane, hint('With optimisation, clang emits no code for this function.'));
      press(buttons, current);
      buttons[current].scrollIntoView({block: 'nearest'});
      fill(
          pane, element('h2', {}, step.pass), remarkTable(said(step)),
          hint(
              step.deleted ?
                  'The function is deleted: its callers have its code, or nothing calls it.' :
                  step.diff.length ? '' :
                                     'The code stays as it is.'),
          diffListing(step.diff));
      pane.scrollTo(0, 0);
      markRows(pane, state.line);
      source.relate(
          step.diff.filter(([kind]) => kind === '+' || kind === '-').map(([, , line]) => line));
    }

    return {
      content: [
        element(
            'div', {class: 'bar'}, element('label', {}, 'Pipeline ', choice),
            element('span', {class: 'kind applied'}, '● applied'),
            element('span', {class: 'kind missed'}, '○ missed')),
        element('div', {class: 'columns passes fill'}, list, pane), onLine
      ],
      notes,
      ready: () => goTo(1),
      step: by => goTo(current + by),
      showLine(line) {
        markRows(pane, line);
        fill(onLine, atLine.has(line) && [
          element('h2', {}, `Remarks on line ${line}`), remarkTable(atLine.get(line))
        ]);
      },
    };
  },
};
