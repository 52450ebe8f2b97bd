
// One run with its forks: the moves through its states, and how a state is shown.

const grouped = number => String(number).replace(/\B(?=(\d{3})+$)/g, ',');
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? '' : 's'}`;

/** Replaces each position in a run's table by the entry that is there. */
function unpack(run) {
  const { table } = run;
  for (const entry of table) {
    if (entry?.rows) entry.rows = entry.rows.map(at => table[at]);
    if (entry?.place !== undefined) entry.place = table[entry.place];
  }
  const states = run.states.map(parts => Object.fromEntries(run.fields.map((field, at) => [field, table[parts[at]]])));
  return { ...run, states, last: run.first + states.length - 1, step: run.opening };
}

/** Each gives the step that it leads to, `by` 1 or −1, or one beyond the page if there is none. */
const MOVES = {
  step: (run, by) => run.step + by,
  end: (run, by) => by * Infinity,
  over(run, by) {
    const level = step => run.states[step - run.first]?.level;
    let step = run.step + by;
    while (level(step) > level(run.step)) step += by;
    return step;
  },
  operation(run, by) {
    const starts = run.operations.map(it => it.start);
    return (by > 0 ? starts.find(it => it > run.step) : starts.findLast(it => it < run.step)) ?? by * Infinity;
  },
};

/** Fills a table. A row is marked if the state before did not have it. */
function fillTable(table, list, before, columns, noun) {
  const rows = list.rows.map(row => {
    const cells = columns(row).map(text => element('td', '', text));
    return element('tr', before && !before.rows.includes(row) ? 'changed' : '', ...cells);
  });
  const remark = list.count === null ? `… more ${noun}s`
    : list.count > rows.length ? `… ${counted(list.count - rows.length, `more ${noun}`)}`
    : rows.length === 0 ? 'none' : null;
  table.replaceChildren(...rows, ...(remark ? [element('caption', 'faint', remark)] : []));
}

/** The pieces of one line, with the parts that some places cover inside `mark`s. */
function markedLine(number, text, places) {
  const characters = Array.from(text);
  const indent = characters.findIndex(it => it.trim());
  const classAt = at => places.filter(([, { from, to }]) =>
    (from[0] < number ? at >= indent : from[0] === number && from[1] <= at + 1)
    && (to[0] > number || (to[0] === number && to[1] > at + 1))).map(([name]) => name).join(' ');
  const pieces = [];
  characters.forEach((character, at) => {
    const name = classAt(at);
    if (pieces.at(-1)?.name === name) pieces.at(-1).text += character;
    else pieces.push({ name, text: character });
  });
  return pieces.map(({ name, text }) => (name ? element('mark', name, text) : text));
}

class Pane {
  /** `runs` are a run and its forks. `onMove` is told of each move that the reader asks for. */
  constructor(runs, onMove, onChange) {
    Object.assign(this, { runs, onChange });
    this.root = document.getElementById('pane').content.firstElementChild.cloneNode(true);
    this.root.querySelectorAll('[data-move]').forEach(button => {
      button.onclick = () => onMove(this, button.dataset.move, Number(button.dataset.by));
    });
    this.part('input').oninput = event => this.goTo(Number(event.target.value));
    this.part('.branches').append(...(runs.length > 1 ? runs.map(run => this.branchButton(run)) : []));
    document.querySelector('main').append(this.root);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  say(selector, ...children) {
    this.part(selector).replaceChildren(...children);
  }

  branchButton(run) {
    const parent = this.runs.find(it => it.number === run.parent);
    const from = parent ? ` at step ${grouped(run.forkedAt)} of ${parent.name}` : '';
    const button = element('button', '', element('code', '', run.expression), from, ' ', this.badge(run));
    button.onclick = () => this.switchTo(run);
    return button;
  }

  badge(run) {
    return element('span', `verdict ${{ done: 'good', stuck: 'bad' }[run.status] ?? 'warning'}`, run.status);
  }

  /** Going from a fork to its parent leads to the step that it was forked at. */
  switchTo(run) {
    const isParent = this.run.parent === run.number && this.run.forkedAt >= run.first && this.run.forkedAt <= run.last;
    this.open(run, isParent ? this.run.forkedAt : run.step);
  }

  nextBranch() {
    this.switchTo(this.runs[(this.runs.indexOf(this.run) + 1) % this.runs.length]);
  }

  open(run, step) {
    this.run = run;
    run.picture ??= new HeapPicture(this.part('.heap'), run.states.map(it => it.heap.rows));
    const forked = run.forkedAt === null ? '' : `, forked at step ${grouped(run.forkedAt)}`;
    this.say('h2', element('code', '', run.expression), ` under ${run.model}${forked} `, element('span', 'faint', run.name));
    this.say('.status', this.badge(run));
    this.say('.outcome', run.outcome.replace(/^stuck /, ''));
    this.say('.note', run.note ?? '');
    this.say('.steps', grouped(run.steps));
    this.say('.account pre', run.account ?? '');
    this.part('.account').hidden = !run.account;
    [...this.part('.branches').children].forEach((it, at) => it.setAttribute('aria-current', this.runs[at] === run));
    Object.assign(this.part('input'), { min: run.first, max: run.last });
    this.drawTimeline();
    this.file = null;
    this.goTo(step);
  }

  move(name, by) {
    this.goTo(MOVES[name](this.run, by));
  }

  goTo(step) {
    this.run.step = Math.min(Math.max(step, this.run.first), this.run.last);
    this.draw();
    this.onChange();
  }

  /** Both costs over the steps of the page, and a tick for each operation. */
  drawTimeline() {
    const { states, operations, first } = this.run;
    const x = position => ((1000 * position) / Math.max(1, states.length - 1)).toFixed(1);
    const rises = ['charged', 'real'].map(name => states.map(it => Number(BigInt(it.costs[name]) - BigInt(states[0].costs[name]))));
    const highest = rises.flat().reduce((a, b) => Math.max(a, b), 1);
    ['charged', 'real'].forEach((name, which) => {
      const corners = rises[which].map((rise, at, all) => (rise === all[at - 1] ? '' : `H${x(at)}V${(96 - (92 * rise) / highest).toFixed(1)}`));
      this.part(`path.${name}`).setAttribute('d', `M0 96${corners.join('')}H1000`);
    });
    const ticks = operations.length > 200 ? [] : operations.filter(it => it.start >= first);
    this.part('.ticks').setAttribute('d', ticks.map(it => `M${x(it.start - first)} 0V100`).join(''));
  }

  draw() {
    const { run } = this;
    const [before, state] = [-1, 0].map(by => run.states[run.step - run.first + by]);
    this.part('input').value = run.step;
    this.say('.step', grouped(run.step));
    for (const name of ['charged', 'real']) {
      const rise = BigInt(state.costs[name]) - BigInt((before ?? state).costs[name]);
      this.say(`.figures .${name} b`, grouped(state.costs[name]));
      this.say(`.figures .${name} i`, rise > 0 ? `+${grouped(rise)}` : '');
    }
    this.root.querySelectorAll('[data-move]').forEach(button => {
      button.setAttribute('aria-disabled', run.step === (button.dataset.by > 0 ? run.last : run.first));
    });
    this.drawSentences(state);
    this.drawSource(state);
    this.drawHeap(state, before);
    fillTable(this.part('.variables'), state.variables, before?.variables, it => [it.name, it.value], 'variable');
    fillTable(this.part('.stack'), state.stack, before?.stack, it => [it.function, it.at, it.waitsFor], 'frame');
  }

  drawSentences({ taken, next }) {
    const { run } = this;
    const operation = run.operations.findLast(it => it.start <= run.step);
    this.say('.operation', ...(!operation ? [] : [
      `Operation ${grouped(operation.number)}${operation.start === run.step ? ' is next' : ''}: `,
      element('code', '', operation.text),
      run.status !== 'done' && operation.number === run.operationCount
        ? ` has cost ${grouped(operation.cost)} when the run stops.`
        : ` costs ${grouped(operation.cost)}.`,
    ]));
    const subject = taken?.source ? element('code', '', taken.source) : 'The machine';
    const words = taken ? [element('span', 'rule', `(${taken.rule})`), ' ', subject, ` ${taken.effect}.`] : ['Nothing has happened yet.'];
    if (next.result !== null) words.push(' The result is ', element('code', '', next.result), '.');
    else if (run.step === run.steps) words.push(' ', element('strong', '', `The run ends here: ${run.outcome}`));
    this.say('.sentence', ...words);
  }

  drawSource({ taken, next }) {
    const [frame, file] = [this.part('.source'), this.run.files[next.place.file]];
    if (this.file !== file) {
      this.file = file;
      this.marked = [];
      this.lines = file.lines.map(([number, text], at) => {
        const code = element('code', '', text);
        const isAfterGap = number > (file.lines[at - 1]?.[0] ?? 0) + 1;
        return { number, text, code, row: element('div', isAfterGap ? 'gap' : '', element('span', '', number), code) };
      });
      frame.replaceChildren();
      this.lines.forEach(it => frame.append(it.row));
    }
    const places = [['next', next.place], ['last', taken?.place]].filter(([, it]) => it?.file === next.place.file);
    // A place of many lines, such as a whole `match`, is marked on its first.
    const marked = this.lines.filter(line => places.some(([, it]) => it.from[0] === line.number));
    this.marked.forEach(line => line.code.replaceChildren(line.text));
    for (const { number, text, code } of marked) {
      code.replaceChildren(...markedLine(number, text, places.filter(([, it]) => it.from[0] === number)));
    }
    this.marked = marked;
    this.say('.where', `${file.name}:${next.place.from.join(':')}, in ${next.function}`);
    reveal(frame, marked.find(line => line.number === next.place.from[0])?.row);
  }

  drawHeap({ heap, variables, taken }, before) {
    const { run } = this;
    const drawn = `${counted(heap.rows.length, 'cell')} near this step`;
    this.say('.live', heap.count === null ? `${drawn}, of a large state`
      : heap.count > heap.rows.length ? `${drawn}, of ${grouped(heap.count)}` : counted(heap.count, 'live cell'));
    const isChanged = cell => {
      const earlier = before?.heap.rows.find(it => it.pointer === cell.pointer);
      const isTouched = taken?.cells.includes(cell.pointer) && !['unfold', 'recall'].includes(taken.rule);
      return earlier ? earlier !== cell : isTouched;
    };
    run.picture.draw(run.step - run.first, cell => ({
      names: variables.rows.filter(it => it.cells.includes(cell.pointer)).map(it => it.name),
      marks: [
        ...(isChanged(cell) ? ['changed'] : taken?.cells.includes(cell.pointer) ? ['read'] : []),
        ...(run.step === run.steps && cell.pointer === run.atFault ? ['at-fault'] : []),
      ],
    }));
    fillTable(this.part('.cells'), heap, before?.heap, it => [`@${it.pointer}`, it.content, it.balance], 'cell');
  }
}
