// The points-to graph of a function's objects.

const offsetOf = label => /\+[\d.+n]+$/.exec(label)?.[0].concat(' ') ?? '';

views.pointers = {
  title: 'Points-to',
  async open() {
    const [whole] = await load('facts', 'points-to');
    if (whole.refusal) return {content: refusal(whole.refusal)};
    const {sections, cut} = await load('objects', state.function);
    const layout = await load('pointers', state.function);
    const objects = sections.map(index => whole.sections[index]);
    const isOwn = object => object.function === shownFunction().name;
    const short = text => withoutOwner(text, shownFunction().name);
    const fieldsOf = object =>
        object.rows.map(({label, facts}) => `${offsetOf(label)}→ ${facts.map(short).join(', ')}`);
    let pressed = -1;
    const graph = drawGraph(
        layout, 'Points-to graph',
        index => [short(objects[index].name.replace('object ', '')), fieldsOf(objects[index])],
        index => {
          pressed = index;
          selectLine(isOwn(objects[index]) && objects[index].line || state.line, false);
        });
    const own = await reportOn('points-to', state.function);
    const pointers = own.sections.filter(section => !section.name.startsWith('object '))
                         .flatMap(section => section.rows)
                         .filter(row => !row.line || row.label.includes('@'));
    const uses = table(
        ['Pointer', '', 'May point to'], pointers,
        row =>
            [row.label.replace(/@\d+$/, ''), lineLink(row.line), factList(row.facts.map(short))]);

    return {
      content: [
        hint(
            objects.length ?
                `An arrow: the object may hold a pointer to the other. Unknown is all that lies outside the module. ${
                    cut ? `Only the nearest ${objects.length} objects are drawn.` :
                          ''} ${layout.note}` :
                'No object of this function holds a pointer or is pointed to.'),
        graph.root, element('div', {class: 'details'}, uses)
      ],
      notes: notesFor(await factsByLine('points-to', shownFunction().file)),
      ready: graph.fit,
      showLine(line) {
        const here = [...objects.keys()].filter(
            index => isOwn(objects[index]) && objects[index].line === line);
        graph.mark(pressed >= 0 ? pressed : here[0] ?? -1, here);
        pressed = -1;
        markRows(uses, line);
        uses.querySelector('.chosen')?.scrollIntoView({block: 'nearest'});
      },
    };
  },
};
