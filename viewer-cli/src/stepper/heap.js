// The heap as a picture: boxes on a grid, and arrows in the gaps between them.

const BOX = { leastWidth: 140, height: 56, gap: 36, margin: 16 };

/** An element with text in it. Nothing on the page is ever parsed as markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function svgElement(tag, attributes) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  return made;
}

const linksOf = cell => (cell.heir === null ? cell.targets : [...cell.targets, cell.heir]);

/**
 * Gives each cell of each heap a place, which it keeps for as long as it is drawn. A new cell goes
 * to the left of one that it points to, or to the right of one that points to it.
 */
function placeCells(heaps, columns) {
  const fullest = heaps.reduce((most, cells) => Math.max(most, cells.length), 0);
  const mostRows = Math.ceil((1.25 * fullest) / columns) + 1;
  const growsRightwards = new Set();
  for (const cell of heaps.flat()) {
    if (cell.targets.some(target => target > cell.pointer)) growsRightwards.add(cell.pointer);
  }

  const wishOf = (cell, cells, places) => {
    const target = cell.targets.map(it => places.get(it)).find(Boolean);
    if (target) return { row: target.row, column: target.column - 1 };
    const holder = cells.find(it => places.has(it.pointer) && linksOf(it).includes(cell.pointer));
    const beside = holder && places.get(holder.pointer);
    return beside && { row: beside.row, column: beside.column + 1 };
  };
  const nearestFree = (wish, taken) => {
    let best = { distance: Infinity };
    for (let row = 0; row < mostRows; row++) {
      for (let column = 0; column < columns; column++) {
        const distance = Math.abs(column - wish.column) + 0.9 * Math.abs(row - wish.row) + 0.05 * row;
        if (distance < best.distance && !taken.has(row * columns + column)) best = { row, column, distance };
      }
    }
    return { row: best.row, column: best.column };
  };

  const lastPlaces = new Map();
  let places = new Map();
  let rows = 1;
  const all = heaps.map(cells => {
    if (cells.length === places.size && cells.every(it => places.has(it.pointer))) return places;
    places = new Map(cells.filter(it => places.has(it.pointer)).map(it => [it.pointer, places.get(it.pointer)]));
    const taken = new Set([...places.values()].map(it => it.row * columns + it.column));
    const waiting = cells.filter(it => !places.has(it.pointer));
    while (waiting.length > 0) {
      const [cell] = waiting.splice(Math.max(0, waiting.findIndex(it => wishOf(it, cells, places))), 1);
      const alone = { row: 0, column: growsRightwards.has(cell.pointer) ? 0 : columns - 1 };
      const place = nearestFree(lastPlaces.get(cell.pointer) ?? wishOf(cell, cells, places) ?? alone, taken);
      places.set(cell.pointer, place);
      lastPlaces.set(cell.pointer, place);
      taken.add(place.row * columns + place.column);
      rows = Math.max(rows, place.row + 1);
    }
    return places;
  });
  return { columns, rows, places: all };
}

/** The corners of an arrow between two places. It crosses no box. */
function route(from, to, grid) {
  // Arrows to one box share a lane, and those to its neighbours take others.
  const lane = 4 * (((2 * to.row + to.column) % 5) - 2);
  const [a, b] = [grid.box(from), grid.box(to)];
  const [across, down] = [to.column - from.column, to.row - from.row];
  const reach = BOX.gap / 2 + lane;
  const centreB = b.x + grid.boxWidth / 2 + 2 * lane;
  if (across === 0 && Math.abs(down) === 1) {
    const x = b.x + grid.boxWidth / 2 + 24 * down;
    return down > 0 ? [[x, a.y + BOX.height], [x, b.y]] : [[x, a.y], [x, b.y + BOX.height]];
  }
  const goesRight = across > 0 || (across === 0 && from.column < grid.columns - 1);
  const [edgeA, gap] = goesRight ? [a.x + grid.boxWidth, a.x + grid.boxWidth + reach] : [a.x, a.x - reach];
  const arrivesFromLeft = across === 0 ? !goesRight : goesRight;
  // The four ways of leaving and arriving in one gap each have a level, so that no two look like one.
  const arrives = b.y + BOX.height / 2 + (arrivesFromLeft ? -6 : 6);
  const leaves = down === 0 && Math.abs(across) === 1 ? arrives : a.y + BOX.height / 2 + (goesRight ? -18 : 18);
  if (Math.abs(across) <= 1) {
    return [[edgeA, leaves], [gap, leaves], [gap, arrives], [arrivesFromLeft ? b.x : b.x + grid.boxWidth, arrives]];
  }
  const [side, street] = down < 0 ? [b.y + BOX.height, b.y + BOX.height + reach] : [b.y, b.y - reach];
  return [[edgeA, leaves], [gap, leaves], [gap, street], [centreB, street], [centreB, side]];
}

function arrow(corners, className) {
  const [[x0, y0], [x, y]] = corners.slice(-2);
  const [dx, dy] = [Math.sign(x - x0), Math.sign(y - y0)];
  const group = svgElement('g', { class: className });
  const wing = side => `${x - 7 * dx + 3.5 * side * dy},${y - 7 * dy + 3.5 * side * dx}`;
  group.append(
    svgElement('polyline', { points: corners.join(' ') }),
    svgElement('polygon', { points: `${x},${y} ${wing(1)} ${wing(-1)}` }),
  );
  return group;
}

/** Draws the heaps of one run into a frame that scrolls. */
class HeapPicture {
  constructor(frame, heaps) {
    Object.assign(this, { frame, heaps, canvas: frame.firstElementChild });
  }

  /** As many columns as the frame has room for. */
  grid() {
    const room = this.frame.offsetWidth - 2 * BOX.margin - 14 + BOX.gap;
    const columns = Math.max(2, Math.floor(room / (BOX.leastWidth + BOX.gap)));
    if (this.layout?.columns !== columns) this.layout = placeCells(this.heaps, columns);
    const boxWidth = Math.floor(room / columns) - BOX.gap;
    const box = ({ row, column }) => ({
      x: BOX.margin + column * (boxWidth + BOX.gap),
      y: BOX.margin + 4 + row * (BOX.height + BOX.gap),
    });
    return { columns, boxWidth, box };
  }

  /** `describe` gives a cell's `names`, and its `marks` as classes. */
  draw(position, describe) {
    const grid = this.grid();
    const [cells, places] = [this.heaps[position], this.layout.places[position]];
    const arrows = svgElement('svg', { 'aria-hidden': 'true' });
    const boxes = cells.map(cell => {
      const { names, marks } = describe(cell);
      const place = places.get(cell.pointer);
      for (const target of linksOf(cell).filter(it => places.has(it))) {
        const corners = route(place, places.get(target), grid);
        arrows.append(arrow(corners, [target === cell.heir ? 'heir' : '', ...marks].join(' ')));
      }
      const heading = element('p', '', element('b', '', `@${cell.pointer}`), element('span', 'names', names.join(', ')));
      heading.append(element('span', 'balance', cell.balance));
      const box = element('div', ['box', ...marks].join(' '), heading, element('code', '', cell.content));
      const { x, y } = grid.box(place);
      Object.assign(box.style, { left: `${x}px`, top: `${y}px`, width: `${grid.boxWidth}px`, height: `${BOX.height}px` });
      box.dataset.kind = cell.content.split(' ', 1)[0];
      box.title = cell.content;
      return box;
    });
    this.canvas.style.height = `${grid.box({ row: this.layout.rows, column: 0 }).y}px`;
    this.canvas.replaceChildren(arrows, ...boxes);
    reveal(this.frame, this.canvas.querySelector('.box.at-fault') ?? this.canvas.querySelector('.box.changed, .box.read'));
  }
}

/** Scrolls a frame, and not the page, if a part of it is out of sight. */
function reveal(frame, part) {
  if (!part) return;
  const [outer, inner] = [frame.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top + 8 || inner.bottom > outer.bottom - 8) {
    frame.scrollTop += inner.top - outer.top - outer.height / 3;
  }
}
