// Draws a graph whose places Graphviz has chosen. Its nodes are buttons.

const NODE_TITLE = 26, NODE_LINE = 16;

function curveThrough(points) {
  return `M${points.slice(0, 2)} C${points.slice(2)}`;
}

/** `describe` gives a node's title and lines; `choose` hears of a press. */
function drawGraph(layout, label, describe, choose) {
  let width = 0, height = 0, zoom = 1;
  const reach = (x, y) => [width, height] = [Math.max(width, x + 16), Math.max(height, y + 16)];
  const nodes = layout.nodes.map(([left, top, wide, high], index) => {
    reach(left + wide, top + high);
    const [title, lines] = describe(index), room = (high - NODE_TITLE) / NODE_LINE;
    const shown = lines.length > room ?
        [...lines.slice(0, room - 1), `… ${lines.length - room + 1} more`] :
        lines;
    return element(
        'button', {
          class: 'node',
          title: [title, ...lines.slice(0, 20)].join('\n'),
          click: () => choose(index),
          style: `left: ${left}px; top: ${top}px; width: ${wide}px; height: ${high}px`
        },
        element('b', {}, title), shown.map(line => element('span', {}, line)));
  });
  const edges = layout.edges.map(([, , points]) => {
    for (let at = 0; at < points.length; at += 2) reach(points[at], points[at + 1]);
    return element('path', {d: curveThrough(points), 'marker-end': 'url(#arrow)'});
  });
  const arrow = element(
      'marker', {
        id: 'arrow',
        markerUnits: 'userSpaceOnUse',
        markerWidth: 9,
        markerHeight: 8,
        refX: 9,
        refY: 4,
        orient: 'auto'
      },
      element('path', {d: 'M0,0 L9,4 L0,8 z'}));
  const canvas = element(
      'div', {class: 'canvas', style: `width: ${width}px`},
      element('svg', {width, height, 'aria-hidden': true}, arrow, edges), nodes);
  const frame = element('div', {class: 'scrolls'}, canvas);
  const scale = to => canvas.style.zoom = zoom = clamp(to, 0.1, 2);
  const root = element(
      'div', {class: 'graph fill', role: 'group', 'aria-label': label}, frame,
      element(
          'div', {class: 'zoom'},
          element('button', {'aria-label': 'Zoom out', click: () => scale(zoom / 1.25)}, '−'),
          element('button', {'aria-label': 'Zoom in', click: () => scale(zoom * 1.25)}, '+')));
  arrowKeys(root, nodes);

  return {
    root,
    /** Shrinks it to the frame's width, as far as the text stays legible. */
    fit: () => scale(clamp(frame.clientWidth / width, 0.75, 1)),
    mark(chosen, others, kind = 'related') {
      const marked = new Set(others);
      press(nodes, chosen);
      nodes.forEach((node, index) => node.classList.toggle(kind, marked.has(index)));
      edges.forEach(
          (edge, index) =>
              edge.classList.toggle('related', layout.edges[index].slice(0, 2).includes(chosen)));
      if (!nodes[chosen]) return;
      const [left, top, wide, high] = layout.nodes[chosen].map(length => length * zoom);
      if (left < frame.scrollLeft || left + wide > frame.scrollLeft + frame.clientWidth)
        frame.scrollLeft = left + (wide - frame.clientWidth) / 2;
      if (top < frame.scrollTop || top + high > frame.scrollTop + frame.clientHeight)
        frame.scrollTop = top + (high - frame.clientHeight) / 2;
    },
  };
}
