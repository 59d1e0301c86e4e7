// The VLIW schedule, as a grid of cycles and slots.

const UNITS = ['integer', 'multiply', 'memory', 'float', 'jump'];

function scheduleGrid({name, rows, edges}) {
  const slots = [...Array(program.machine.width).keys()];
  const cell = fact => {
    const [, unit, operation] = /^(\w+): (.*)$/s.exec(fact ?? '') ?? [];
    return element('td', unit ? {class: `unit-${unit}`, title: `${unit} unit`} : {}, operation);
  };
  const body = element('tbody');
  lazily(
      body, rows,
      ({facts}, cycle) => element(
          'tr', {}, element('th', {scope: 'row'}, cycle), slots.map(slot => cell(facts[slot]))));
  const next = edges.length ? ` → ${edges.map(block => `b${block}`).join(', ')}` : '';
  return element(
      'div', {}, element('h2', {}, name, element('span', {class: 'faint'}, next)),
      rows.length > 0 &&
          element(
              'table', {class: 'schedule'},
              element(
                  'thead', {},
                  element(
                      'tr', {}, element('th', {}, 'cycle'),
                      slots.map(slot => element('th', {}, `slot ${slot + 1}`)))),
              body));
}

views.schedule = {
  title: 'VLIW schedule',
  async open() {
    const report = await load('schedule', state.function);
    if (report.refusal) return {content: refusal(report.refusal)};
    const words = report.sections.flatMap(block => block.rows);
    const operations = words.reduce((sum, word) => sum + word.facts.length, 0);
    const blocks = element('div', {class: 'fill scrolls', tabindex: 0});
    lazily(blocks, report.sections, scheduleGrid, 30);
    return {
      content: [
        hint(`After fixopt<O2>, on the machine ${program.machine.name}: ${
            operations} operations in ${words.length} words.`),
        element(
            'div', {class: 'facts'},
            UNITS.map(unit => element('span', {class: `fact unit-${unit}`}, unit))),
        blocks
      ],
    };
  },
};
