'use strict';
// Every name, key and reason goes in as a text node. Nothing here builds markup from data.
const SHOWN = 12;
const FAULTS = ['broken', 'missing'];
const NOTABLE = ['turned_down', 'refused', 'pending', 'on_trial'];
const byId = id => document.getElementById(id);
const form = document.forms[0];
const limits = new Map();
let state = {providers: [], jacks: [], history: [], retained: [], plugins: []};
let drawn = {};
let asked = null;

function el(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const simple = name => name.replace(/([a-z_][\w]*\.)+(?=[A-Z])/g, '');
const tag = word => el('span', 'tag ' + word, word.replace('_', ' '));
const count = (number, noun) => number.toLocaleString('en') + ' ' + noun + (number === 1 ? '' : 's');
const idOf = row => row.name + ' [' + (row.bundle + ' ' + row.version).trim() + ']';

/** A provider, given as "name [origin]", with a place for its calls in flight. */
function provider(id) {
  const at = id.lastIndexOf(' [');
  const calls = el('span', 'calls');
  calls.dataset.provider = id;
  const node = el('span', '', el('b', '', simple(id.slice(0, at))), ' ', el('small', '', id.slice(at + 2, -1)), calls);
  node.title = id;
  return node;
}

function patch(jack) {
  const socket = el('button', 'socket', el('span', '', el('small', '', jack.kind + ' '), el('code', '', jack.kind === 'type' ? simple(jack.label) : jack.label)));
  socket.title = 'Explain this selection';
  socket.onclick = () => {
    form.service.value = jack.service;
    form.key.value = jack.kind === 'key' ? jack.label : '';
    form.type.value = jack.kind === 'type' ? jack.label : '';
    form.requestSubmit();
    byId('try').scrollIntoView({block: 'nearest'});
  };
  const others = jack.allBehind - jack.behind.length;
  const end = el('div', '', jack.winner ? provider(jack.winner) : el('b', 'broken', 'nobody'),
    ...jack.behind.map(id => el('div', 'behind', tag('behind'), provider(id))),
    others ? el('div', 'behind', 'and ' + others + ' more behind') : '');
  const wrappers = jack.wrappers.map(name => Object.assign(el('span', '', simple(name)), {title: 'wrapped by ' + name}));
  return el('div', jack.winner ? 'patch' : 'patch dead', socket, el('div', 'cable', ...wrappers), el('div', 'end', end));
}

/** The first few of a long list, and a button for more. */
function some(name, items, draw, again = drawServices) {
  const limit = limits.get(name) || SHOWN;
  const nodes = items.slice(0, limit).map(draw);
  if (items.length > limit) {
    const more = el('button', 'more', 'Show more (' + (items.length - limit) + ' left)');
    more.onclick = () => {
      limits.set(name, limit * 5);
      again();
    };
    nodes.push(more);
  }
  return nodes;
}

function drawServices() {
  const wanted = byId('filter').value.trim().toLowerCase();
  const matches = (...texts) => texts.flat().join('\n').toLowerCase().includes(wanted);
  const services = new Map();
  for (const row of state.providers) {
    services.set(row.service, services.get(row.service) || {rows: [], jacks: []});
    services.get(row.service).rows.push(row);
  }
  state.jacks.forEach(jack => services.get(jack.service).jacks.push(jack));
  const urgent = [];
  const calm = [];
  for (const [name, {rows, jacks}] of services) {
    const patches = jacks.filter(jack => matches(name, jack.label, jack.winner, jack.behind, jack.wrappers));
    const out = rows.filter(row => row.reason && matches(name, idOf(row), row.keys));
    // Those too far behind to be named in a patch can still be found.
    const far = wanted && !patches.length ? rows.filter(row => !row.reason && matches(idOf(row))) : [];
    const faulty = out.some(row => FAULTS.includes(row.state));
    const jars = rows[0].state === 'refused';
    if (patches.length || out.length || far.length) {
      (faulty || jars ? urgent : calm).push(el('section', faulty ? 'card faulty' : 'card',
        jars ? el('h2', '', 'Jars that are not used') : el('h2', '', simple(name), el('small', '', name + ', ' + count(rows.length, 'provider'))),
        ...some(name, patches, patch),
        ...some(name + ' far', far, row => el('div', 'behind', tag('behind'), provider(idOf(row)))),
        ...some(name + ' out', out, row => el('div', 'out', tag(row.state), provider(idOf(row)), el('p', '', row.reason)))));
    }
  }
  const retained = state.retained.filter(version => matches(version));
  if (retained.length) {
    urgent.push(el('section', 'card', el('h2', '', 'Versions that are still in memory', el('small', '', count(retained.length, 'version'))),
      ...some('retained', retained, version => el('div', 'out', tag('retained'), el('b', '', version)))));
  }
  byId('services').replaceChildren(...urgent, ...calm);
  if (!urgent.length && !calm.length) {
    byId('services').append(el('p', 'card', wanted ? 'Nothing matches.' : 'No providers yet.'));
  }
  drawCalls();
}

/** One side of a trial: its share of failed calls, as a bar and in figures. */
function rate(side, failures, calls) {
  const bar = el('span', 'bar', el('span', ''));
  bar.firstChild.style.width = (calls ? 100 * failures / calls : 0) + '%';
  return [el('span', '', side), bar,
    el('span', '', el('b', '', (calls ? 100 * failures / calls : 0).toFixed(1) + '% failed'), ' ', el('small', '', failures.toLocaleString('en') + ' of ' + calls.toLocaleString('en')))];
}

function plugin(version) {
  const trial = version.trial;
  const node = el('div', 'plugin', tag(version.state), el('b', '', version.name), ' ' + version.version + ' ', el('small', '', version.file),
    trial ? el('div', 'rates', ...rate('on trial', trial.failures, trial.calls), ...rate('running', trial.controlFailures, trial.controlCalls))
      : version.reason ? el('p', '', version.reason) : '');
  node.title = trial ? version.reason : version.providers.join('\n');
  return node;
}

/** A plugin that needs a look comes first, with all its versions. */
function drawPlugins() {
  const urgency = new Map();
  state.plugins.forEach(one => urgency.set(one.name, Math.max(urgency.get(one.name) ?? 0, NOTABLE.indexOf(one.state) + 1)));
  const versions = state.plugins.slice().sort((a, b) => urgency.get(b.name) - urgency.get(a.name));
  byId('plugins').hidden = !versions.length;
  byId('plugins').replaceChildren(el('h2', '', 'Plugins', el('small', '', count(urgency.size, 'plugin'))), ...some('plugins', versions, plugin, drawPlugins));
}

function drawChoices() {
  const chosen = form.service.value;
  const names = [...new Set(state.providers.filter(row => row.state !== 'refused').map(row => row.service))];
  form.service.replaceChildren(...names.map(name => new Option(simple(name), name, false, name === chosen)));
}

function drawCalls() {
  const calls = new Map(state.providers.map(row => [idOf(row), row.callsInFlight]));
  for (const node of document.querySelectorAll('#services .calls')) {
    const number = calls.get(node.dataset.provider);
    node.textContent = number ? number + ' in flight' : '';
  }
  const faults = state.providers.filter(row => FAULTS.includes(row.state)).length;
  const refused = state.providers.filter(row => row.state === 'refused').length;
  const inFlight = [...calls.values()].reduce((sum, number) => sum + number, 0);
  byId('summary').replaceChildren(
    count(state.providers.length - refused, 'provider') + ' \u00b7 ' + count(inFlight, 'call') + ' in flight',
    el('b', '', (faults ? ' \u00b7 ' + faults + ' broken or missing' : '') + (refused ? ' \u00b7 ' + count(refused, 'jar') + ' refused' : '')));
}

function drawTimeline() {
  byId('timeline').replaceChildren(...state.history.slice().reverse().map(change => {
    const time = el('time', '', new Date(change.time).toLocaleTimeString('en-GB'));
    time.title = time.dateTime = change.time;
    return el('li', '', time, tag(change.kind), provider(change.name + ' [' + change.origin + ']'),
      el('p', '', change.cause + (change.millis ? ' (' + change.millis.toLocaleString('en') + ' ms)' : '')));
  }));
}

async function get(query) {
  const response = await fetch('?' + query, {signal: AbortSignal.timeout(20000)});
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response.json();
}

async function explain() {
  const query = asked;
  const nodes = await get(query).then(
    answer => [el('p', '', el('b', '', answer.headline)),
      ...answer.verdicts.slice(0, 50).map(verdict => el('p', '', tag(verdict.outcome.toLowerCase()), provider(verdict.provider), ' ' + verdict.reason)),
      answer.verdicts.length > 50 ? el('p', '', 'and ' + (answer.verdicts.length - 50) + ' more') : ''],
    fault => [el('p', 'broken', fault.message)]);
  if (query === asked) {
    byId('answer').replaceChildren(...nodes);
  }
}

/** Redraws only what has changed, so that the reader keeps their selection and their place. */
function redraw(part, data, draw) {
  const text = JSON.stringify(data, (name, value) => name === 'callsInFlight' ? 0 : value);
  if (drawn[part] !== text) {
    drawn[part] = text;
    draw();
  }
}

async function follow() {
  const began = performance.now();
  try {
    if (!document.hidden) {
      state = await get('view=state');
      redraw('services', [state.providers, state.jacks, state.retained], () => {
        drawServices();
        if (asked) {
          explain();
        }
      });
      redraw('choices', [...new Set(state.providers.map(row => row.service))], drawChoices);
      redraw('plugins', state.plugins, drawPlugins);
      redraw('timeline', state.history, drawTimeline);
      drawCalls();
      Object.assign(byId('link'), {className: 'live', textContent: 'live'});
    }
  } catch (fault) {
    Object.assign(byId('link'), {className: '', textContent: 'no answer: this is the last known state'});
  }
  // A large application is asked less often, so that looking at it costs it little.
  setTimeout(follow, Math.min(5000, Math.max(700, 5 * (performance.now() - began))));
}

form.onsubmit = event => {
  event.preventDefault();
  asked = 'view=explain&' + new URLSearchParams(new FormData(form));
  explain();
};
byId('filter').oninput = drawServices;
follow();
