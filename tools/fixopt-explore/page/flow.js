// The control-flow graph, linked both ways with the source.

const linesOfBlock = block => [...new Set(block.rows.map(row => row.line).filter(Boolean))];

async function drawControlFlow(choose) {
  const {sections: blocks} = await reportOn('cfg', state.function);
  const layout = await load('flow', state.function);
  const describe = index =>
      [blocks[index].name,
       linesOfBlock(blocks[index]).map(line => `${line} ${(source.lines[line - 1] ?? '').trim()}`)];
  return {blocks, note: layout.note, graph: drawGraph(layout, 'Control flow', describe, choose)};
}

views.flow = {
  title: 'Control flow',
  usesAnalysis: true,
  async open() {
    const report = await reportOn(state.analysis, state.function);
    const rows = await factsByLine(state.analysis, shownFunction().file);
    const code = element('div', {class: 'scrolls'}), facts = element('div', {class: 'scrolls'});
    let pressed = -1;
    const {blocks, note, graph} = await drawControlFlow(index => {
      pressed = index;
      selectLine(blocks[index].line ?? state.line, false);
    });
    const blocksOfLine = new Map();
    blocks.forEach(
        (block, index) => linesOfBlock(block).forEach(line => addTo(blocksOfLine, line, index)));

    function showBlock(block) {
      source.relate(block ? linesOfBlock(block) : []);
      fill(
          code,
          block ?
              [
                element('h2', {}, block.name),
                element(
                    'div', {class: 'diff'},
                    block.rows.flatMap(row => row.facts)
                        .slice(0, 500)
                        .map(text => element('div', {}, text)))
              ] :
              hint('Choose a block, or a line with code.'));
      const section = report.sections.find(section => section.name === block?.name);
      fill(facts, section && [
        element('h2', {}, state.analysis),
        table([], section.rows, row => [row.label, factList(row.facts)])
      ]);
    }

    return {
      content: [
        hint(`${blocks.length} blocks. ${note}`), graph.root,
        element('div', {class: 'columns details'}, code, facts)
      ],
      notes: notesFor(rows),
      ready: graph.fit,
      showLine(line) {
        const related = blocksOfLine.get(line) ?? [];
        const chosen = pressed >= 0 ? pressed : related[0] ?? -1;
        pressed = -1;
        graph.mark(chosen, related);
        showBlock(blocks[chosen]);
      },
    };
  },
};
