// The dependences of each loop nest.

const DEPENDENCE = /^(\w+) dependence from (.*) to (.*)$/;
const isRefused = nest => nest.rows.some(row => row.label === 'no model');

function describeNest(nest) {
  const dependences = nest.rows.filter(row => DEPENDENCE.test(row.label));
  const code = text => element('span', {class: 'code'}, text);
  const cellsOf = ({label, facts, line}) => {
    const [, kind, from, to] = DEPENDENCE.exec(label);
    return [
      kind, code(from), code(to.replace(/ at line \d+$/, '')), lineLink(line),
      ...facts.map(fact => code(fact.replace(/^\w+ /, '').replaceAll(' ', '\u00a0')))
    ];
  };
  const others = nest.rows.filter(row => !DEPENDENCE.test(row.label) && row.facts.length);
  return element(
      'div', {}, element('h2', {}, nest.line ? ['Nest at ', lineLink(nest.line)] : nest.name),
      dependences.length ?
          table(['Kind', 'From', 'To', '', 'Direction', 'Distance'], dependences, cellsOf) :
          !isRefused(nest) && element('p', {}, 'Its iterations are independent.'),
      others.map(
          row => row.label === 'assumes' ?
              [hint('It assumes, and the new code would test:'), factList(row.facts)] :
              refusal(row.facts[0])));
}

views.dependences = {
  title: 'Dependences',
  async open() {
    const written = (await reportOn('dependences', state.function)).sections;
    const inlined = (await load('inlined-dependences', state.function)).sections;
    const listOf = nests => {
      const list = element('div');
      lazily(list, nests, describeNest, 20);
      return list;
    };
    // Accessors and helpers hide a nest until they are inlined.
    const addsSomething = inlined.length && (!written.length || written.some(isRefused));
    const content = element(
        'div', {},
        hint(
            written.length ?
                'Each vector has an entry for each shared loop, outermost first. < means that the first access comes in an earlier iteration; * is a distance that varies.' :
                'This function has no loop of its own.'),
        listOf(written),
        addsSomething ? [element('hr'), element('h2', {}, 'After inlining'), listOf(inlined)] : []);
    const notes = new Map();
    for (const {line, label} of [...written, ...addsSomething ? inlined : []].flatMap(
             nest => nest.rows))
      if (line) notes.set(line, {kind: label === 'no model' ? 'missed' : 'applied', text: ''});
    return {content, notes, showLine: line => markRows(content, line)};
  },
};
