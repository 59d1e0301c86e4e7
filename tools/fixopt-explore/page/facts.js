// Any analysis's facts, beside the lines that they belong to.

const MEANINGS = {
  'reaching-defs': 'The assignments that may reach the start of the line.',
  'live': 'The variables that may still be read at the start of the line.',
  'true-live': 'The variables that something needed may still read.',
  'available': 'The expressions that every path has computed.',
  'very-busy': 'The expressions that every path will compute.',
  'copies': 'Which variables hold which expression’s value.',
  'constants': 'The variables whose value is known.',
  'intervals': 'The range of each variable, where it is bounded.',
  'delayable': 'The assignments that could wait until here.',
  'cfg': 'The unoptimised instructions of the line.',
  'dominators': 'The nearest block on every path to, and from, the block that starts here.',
  'loops': 'The natural loop that is tested here.',
  'induction': 'Values as polynomials in the trip number #.',
  'temperature': 'How often the block is expected to run for each call.',
  'dependences': 'The dependences that end in the line.',
  'relations': 'The dependence relations that end in the line.',
  'points-to': 'What each pointer may point to.',
  'escape': 'What becomes of each heap object.',
  'call-graph': 'What the function may call.',
  'ip-constants': 'What is known of values that come through calls and globals.',
};

/** The report on one function, cut out of a module's report if need be. */
async function reportOn(analysis, index) {
  const reports = await load('facts', analysis), {name} = program.functions[index];
  if (reports[index]?.subject === name) return reports[index];
  const [whole] = reports;
  if (!whole.owned) {
    whole.owned = new Map();
    for (const section of whole.sections) addTo(whole.owned, section.function, section);
  }
  return {...whole, sections: whole.owned.get(name) ?? []};
}

/** Calls visit(line, {section, label, facts}) for each row that has a place. */
function placeRows(report, visit) {
  for (const section of report.sections)
    for (const row of section.rows) {
      if (!row.line && (row.label === 'in' || row.label === 'out')) continue;
      // Other rows with a line are the compiler's temporaries.
      if (report.analysis === 'points-to' && row.line && !row.label.includes('@')) continue;
      const parts = new Map();
      for (const fact of report.analysis === 'ip-constants' ? row.facts : [])
        addTo(parts, Number(/@(\d+) = /.exec(fact)?.[1] ?? section.line), fact);
      if (report.analysis !== 'ip-constants') parts.set(row.line ?? section.line, row.facts);
      for (const [line, facts] of parts)
        visit(
            line,
            {section: section.name, label: row.label === `line ${line}` ? '' : row.label, facts});
    }
}

function summary(rows) {
  const texts = rows.slice(0, 12).map(
      ({label, facts}) => `${label && label + ': '}{${facts.slice(0, 40).join(', ')}${
          facts.length > 40 ? ', …' : ''}}`);
  return [...new Set(texts)].join('  ');
}

const factsOfFiles = new Map();

/** Without facts about unnamed temporaries, and the function's own name in front of objects. */
function inSourceTerms(facts, analysis, {name, file}) {
  if (analysis === 'cfg' || isIR(program.files[file])) return facts;
  return facts.filter(fact => !/(^|[ (])%\d+\b/.test(fact)).map(fact => withoutOwner(fact, name));
}

const withoutOwner = (text, owner) =>
    text.startsWith(`${owner}.`) ? text.slice(owner.length + 1) : text;

async function factsByLine(analysis, file) {
  const key = `${analysis}/${file}`;
  if (!factsOfFiles.has(key)) {
    const rows = new Map();
    for (const [index, shown] of program.functions.entries())
      if (shown.file === file)
        placeRows(
            await reportOn(analysis, index), (line, {section, label, facts}) => addTo(rows, line, {
                                               section,
                                               label: withoutOwner(label, shown.name),
                                               get facts() {
                                                 return inSourceTerms(facts, analysis, shown);
                                               }
                                             }));
    factsOfFiles.set(key, rows);
  }
  return factsOfFiles.get(key);
}

/** Looks like a map of notes, but words only those that come on screen. */
function notesFor(rows) {
  return {get: line => rows.has(line) ? {text: summary(rows.get(line))} : undefined};
}

views.facts = {
  title: 'Facts',
  usesAnalysis: true,
  async open() {
    const rows = await factsByLine(state.analysis, shownFunction().file);
    const report = await reportOn(state.analysis, state.function);
    const details = element('div');
    return {
      content: [
        element('h2', {}, state.analysis), hint(MEANINGS[state.analysis]),
        report.refusal && refusal(report.refusal), details
      ],
      notes: notesFor(rows),
      showLine(line) {
        const here = rows.get(line) ?? [];
        fill(
            details, element('h2', {}, `Line ${line}`), !here.length && hint('No facts here.'),
            here.map(({
                       section,
                       label,
                       facts
                     }) => [hint([section, label].filter(Boolean).join(' · ')), factList(facts)]));
      },
    };
  },
};
