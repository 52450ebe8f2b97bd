
// The panes, the keys and the address.

const data = JSON.parse(document.getElementById('data').textContent);
const runs = data.runs.map((run, number) => ({ ...unpack(run), number }));
const rootOf = run => (run.parent === null ? run : rootOf(runs[run.parent]));
const together = document.getElementById('together');

function move(pane, name, by) {
  (together.checked ? panes : [pane]).forEach(it => it.move(name, by));
}

/** The address is `#step=12`, with `run=1` in a fork. The second pane has `step2` and `run2`, and so on. */
const keyOf = (name, position) => (position === 0 ? name : `${name}${position + 1}`);
let addressTimer;

/** It waits for a pause, since a browser ignores a page that changes its address many times a second. */
function keepPlaceInAddress() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => {
    const pairs = panes.flatMap(({ run }, at) => [
      ...(run.parent === null ? [] : [[keyOf('run', at), run.number]]),
      [keyOf('step', at), run.step],
    ]);
    history.replaceState(null, '', `#${new URLSearchParams(pairs)}`);
  }, 100);
}

function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  panes.forEach((pane, at) => {
    const [number, step] = ['run', 'step'].map(name => Number.parseInt(address.get(keyOf(name, at)), 10));
    const wanted = Number.isNaN(number) && Number.isNaN(step) ? data.first : number;
    const run = pane.runs.find(it => it.number === wanted) ?? rootOf(pane.runs[0]);
    pane.open(run, Number.isNaN(step) ? run.opening : step);
  });
}

const KEYS = {
  ArrowRight: ['step', 1],
  ArrowLeft: ['step', -1],
  ']': ['operation', 1],
  '[': ['operation', -1],
  End: ['end', 1],
  Home: ['end', -1],
};

/** A key acts on the pane that has the focus, or else on the first that it applies to. */
function press(event) {
  // Some keyboards need Alt or AltGr for a bracket.
  if (event.metaKey || ((event.ctrlKey || event.altKey) && !'[]'.includes(event.key))) return;
  const focused = panes.find(it => it.root.contains(document.activeElement));
  if (Object.hasOwn(KEYS, event.key)) {
    const [name, by] = KEYS[event.key];
    move(focused ?? panes[0], name === 'step' && event.shiftKey ? 'over' : name, by);
  } else if (event.key.toLowerCase() === 'b') {
    [focused, ...panes].find(it => it?.runs.length > 1)?.nextBranch();
  } else {
    return;
  }
  event.preventDefault();
}

const panes = runs.filter(run => run.parent === null)
  .map(root => new Pane([root, ...runs.filter(run => run !== root && rootOf(run) === root)], move, keepPlaceInAddress));
document.getElementById('linking').hidden = panes.length === 1;
document.getElementById('branch-key').hidden = panes.length === runs.length;
readAddress();
addEventListener('hashchange', readAddress);
addEventListener('keydown', press);
addEventListener('resize', () => panes.forEach(pane => pane.draw()));
