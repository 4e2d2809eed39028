'use strict';

const data = JSON.parse(document.getElementById('data').textContent);
const control = id => document.getElementById(id);
const total = Math.max(...data.machines.map(machine => machine.count));
/** Of a longer source, only so many characters on each side of the expression are shown. */
const SOURCE_REACH = 4000;
/** Only the end of a longer output is shown. */
const OUTPUT_REACH = 4000;

/** An element. Strings among its children become text nodes. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function titled(title, ...content) {
  return element('div', '', element('h3', '', ...title), ...content);
}

function scrollable(className) {
  return Object.assign(element('pre', className), {tabIndex: 0});
}

/** For each item of a list, whether the list before lacked it. Lists change at the top. */
function unmatched(before, after) {
  const left = [...before];
  return after.toReversed().map(item => !left.includes(item) || !left.splice(left.lastIndexOf(item), 1)).reverse();
}

/** The same where the list before was cut, so that pops uncover items, if a few pops and pushes explain it. */
function pushed(before, after) {
  for (const [pops, pushes] of [[0, 0], [1, 0], [0, 1], [1, 1], [2, 0], [2, 1], [0, 2], [2, 2], [3, 1]]) {
    const kept = before.slice(pops, pops + after.length - pushes);
    if (kept.length > 0 && kept.every((item, index) => item == after[pushes + index])) {
      return after.map((_, index) => index < pushes);
    }
  }
  return null;
}

/** One machine's column. */
class Column {
  constructor(machine) {
    this.machine = machine;
    this.stride = 2 + machine.registers.length;
    this.written = machine.outputs.map(([, text]) => text).join('');
    let length = 0;
    this.outputEnds = machine.outputs.map(([step, text]) => [step, length += text.length]);

    this.progress = element('small', 'progress');
    this.place = element('small', 'place');
    this.source = scrollable('source');
    this.next = element('div', 'next');
    this.output = scrollable('output');
    this.lists = machine.registers.map(() => element('ol'));
    const registers = machine.registers.map((name, index) => {
      this.lists[index].dataset.register = name;
      const optional = name == 'heap' || name == 'premise of';
      return optional && !this.isEverUsed(index) ? '' : titled([name], this.lists[index]);
    });
    const hasSource = data.source !== null;
    this.section = element('section', machine.name,
      element('h2', '', machine.name, element('small', '', machine.strategy), this.progress),
      element('div', 'overview',
        hasSource ? titled(['source', this.place], this.source) : '',
        titled(['next rule', hasSource ? '' : this.place], this.next)),
      element('div', 'registers', ...registers),
      this.written ? titled(['output'], this.output) : '');
  }

  /** Whether the list is cut, then its items. */
  list(state, register) {
    return data.lists[this.machine.steps[state * this.stride + 2 + register]];
  }

  isEverUsed(register) {
    for (let state = 0; state <= this.machine.count; state++) {
      if (this.list(state, register).length > 1) return true;
    }
    return false;
  }

  show(taken) {
    const {count, skipped, steps} = this.machine;
    const state = Math.min(taken, count);
    if (state === this.shown) return;
    this.shown = state;
    this.progress.textContent = state < count ? `step ${(skipped + state + 1).toLocaleString('en')}` : this.machine.outcome;
    const [words, range] = data.places[steps[state * this.stride + 1]];
    this.place.textContent = words;
    if (data.source !== null) this.showSource(range);
    if (state < count) this.showRule(data.rules[steps[state * this.stride]]);
    else this.showEnding();
    this.lists.forEach((list, register) => list.replaceChildren(...this.items(state, register)));
    this.showOutput(state);
    // A list keeps the height that it has reached, so that what is below it stands still.
    const heights = this.lists.map(list => list.offsetHeight);
    this.lists.forEach((list, register) => list.style.minHeight = `${heights[register]}px`);
  }

  showSource(range) {
    const source = data.source.trimEnd();
    const [start, end] = range ?? [this.lit ?? 0, this.lit ?? 0];
    this.lit = start;
    const from = start > SOURCE_REACH ? start - SOURCE_REACH : 0;
    const to = Math.min(source.length, start + SOURCE_REACH);
    const mark = element('mark', '', source.slice(start, Math.min(end, to)));
    this.source.replaceChildren((from > 0 ? '…' : '') + source.slice(from, start), mark,
      source.slice(Math.min(end, to), to) + (to < source.length ? '…' : ''));
    const {scrollTop, clientHeight} = this.source;
    if (mark.offsetTop < scrollTop || mark.offsetTop + 24 > scrollTop + clientHeight) {
      this.source.scrollTop = mark.offsetTop - clientHeight / 3;
    }
  }

  showRule([name, row]) {
    this.next.className = 'next';
    this.next.replaceChildren(element('div', 'rule', name), element('div', 'row', row.replace('  →  ', '\n→ ')));
  }

  showEnding() {
    const {outcome, sentence, result} = this.machine;
    this.next.className = `next ${outcome}`;
    this.next.replaceChildren(element('div', 'sentence', sentence), element('div', 'result', result ?? ''));
  }

  /** A register's rows, marked against the state before. */
  items(state, register) {
    const [isCut, ...numbers] = this.list(state, register);
    const [wasCut, ...before] = state > 0 ? this.list(state - 1, register) : [0, ...numbers];
    const thunks = before.map(number => data.items[number]).filter(([sort, , name]) => sort == 'thunk' && name);
    const isHeap = this.machine.registers[register] == 'heap';
    const fresh = (wasCut && !isHeap && pushed(before, numbers)) || unmatched(before, numbers);
    const rows = numbers.map((number, index) => {
      const [sort, text, name] = data.items[number];
      const changed = fresh[index] && sort != 'code';
      const evaluated = changed && isHeap && sort == 'value' && thunks.some(thunk => thunk[2] == name);
      const mark = evaluated ? ' evaluated' : changed ? ' changed' : '';
      return element('li', `item ${sort}${mark}`, ...name ? [element('b', '', name), ' = '] : [], text);
    });
    if (isCut || rows.length == 0) rows.push(element('li', 'item nothing', isCut ? '…' : 'empty'));
    return rows;
  }

  showOutput(state) {
    const end = this.outputEnds.findLast(([step]) => step < state)?.[1] ?? 0;
    const start = Math.max(0, end - OUTPUT_REACH);
    this.output.textContent = (start > 0 ? '…' : '') + this.written.slice(start, end);
    this.output.scrollTop = this.output.scrollHeight;
  }
}

const columns = data.machines.map(machine => new Column(machine));
let taken = 0;
let timer = null;

function go(to) {
  taken = Math.max(0, Math.min(total, Math.floor(to) || 0));
  control('slider').value = control('taken').value = taken;
  columns.forEach(column => column.show(taken));
}

function play(on) {
  clearInterval(timer);
  timer = null;
  control('play').textContent = on ? 'Pause' : 'Play';
  control('play').setAttribute('aria-pressed', on);
  if (!on) return;
  const rate = Number(control('speed').value);
  const stride = Math.ceil(rate / 25);
  if (taken == total) go(0);
  timer = setInterval(() => {
    go(taken + stride);
    if (taken == total) play(false);
  }, 1000 * stride / rate);
}

function move(to) {
  play(false);
  go(to);
}

control('first').onclick = () => move(0);
control('back').onclick = () => move(taken - 1);
control('play').onclick = () => play(timer === null);
control('forward').onclick = () => move(taken + 1);
control('last').onclick = () => move(total);
control('slider').oninput = control('taken').onchange = event => move(Number(event.target.value));
control('speed').onchange = () => play(timer !== null);

document.addEventListener('keydown', event => {
  // A field keeps the keys that edit it, and a button the one that presses it.
  const isOwn = event.target.matches(event.key == ' ' ? 'button, select' : '#taken, select');
  if (isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
  const stride = event.shiftKey ? 10 : 1;
  const moves = {ArrowLeft: -stride, ArrowRight: stride, PageUp: -100, PageDown: 100, Home: -total, End: total};
  if (event.key == ' ') play(timer === null);
  else if (event.key in moves) move(taken + moves[event.key]);
  else return;
  event.preventDefault();
});

const cut = data.machines.filter(machine => machine.outcome == 'cut');
if (cut.length > 0) {
  const last = (cut[0].skipped + cut[0].count).toLocaleString('en');
  control('notice').hidden = false;
  control('notice').textContent = `The trace of ${cut.map(machine => machine.name).join(', ')} was cut ` +
    `after step ${last}: the run goes on. Choose another window with --from and --steps.`;
}
window.onresize = () => columns.forEach(column => column.lists.forEach(list => list.style.minHeight = ''));
control('slider').max = control('taken').max = total;
control('total').textContent = total.toLocaleString('en');
control('machines').append(...columns.map(column => column.section));
go(0);
