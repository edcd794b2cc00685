// The control page: polls the API, and sends it what the user changes.

const byId = id => document.getElementById(id);
const settings = byId('settings').elements;
const edited = new Set(); // Fields that the user has touched, which polling must leave alone.

async function api(method, path, body) {
  const headers = { 'Content-Type': 'application/json', Authorization: `Bearer ${sessionStorage.token ?? ''}` };
  const response = await fetch(`api/${path}`, { method, headers, body: body && JSON.stringify(body) });
  byId('login').hidden = response.status !== 401;
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function say(id, text) {
  byId(id).textContent = text;
  byId(id).hidden = !text;
}

function element(tag, textContent, className = '') {
  return Object.assign(document.createElement(tag), { textContent, className });
}

function fillOnce(select, values) {
  if (!select.options.length) values.forEach(value => select.add(new Option(value)));
}

const millis = (seconds, digits = 3) => (seconds == null ? '–' : String(Number((seconds * 1000).toPrecision(digits))));

function showClass(name, { measured, simulated, added, predicted = {}, tooFewFor = [] } = {}) {
  const known = (statistic, text) => (tooFewFor.includes(statistic) ? 'too few' : text);
  const withInterval = (figure, digits) => (figure ? `${millis(figure.mean, digits)} ± ${millis(figure.ci95, 2)}` : '–');
  const [model, best] = Object.entries(predicted)[0] ?? [];
  byId(name).replaceChildren(
    element('th', name),
    element('td', known('mean', withInterval(measured, 3)), 'figure'),
    element('td', known('mean', millis(simulated?.mean)), 'figure'),
    element('td', known('mean', withInterval(added, 2)), 'figure'),
    element('td', millis(best?.mean), 'figure'),
    element('td', best ? `${model} (${best.kind.replace('-', ' ')})` : ''),
    element('td', known('p99', millis(measured?.p99)), 'figure'));
}

function showSettings(status) {
  fillOnce(settings.scheduler, status.schedulers.map(form => form.split(':')[0]));
  fillOnce(settings['hot-symbol'], status.symbols);
  const { result } = status;
  const [scheduler, delay = settings.delay.value] = result.scheduler.split(':');
  const values = {
    scheduler, delay, hot: short(result.hotRate), cold: short(result.coldRate),
    'hot-symbol': result.hotSymbol, service: status.settings.service,
  };
  for (const [name, value] of Object.entries(values)) {
    if (!edited.has(name) && settings[name].value !== value) settings[name].value = value;
  }
  byId('delay').hidden = settings.scheduler.value !== 'hedged';
  byId('tour').disabled = status.touring;
}

function show(status) {
  const { result, nodes = [] } = status;
  byId('controls').hidden = false;
  say('cluster', `${status.cluster}. ${status.touring ? 'Touring; apply a change to take over.' : 'Holding these settings.'}`);
  showSettings(status);
  say('now', `${result.scheduler}, ${result.stage}`);
  const load = result.capacity ? `${Math.round(100 * result.hotRate / result.capacity)}% of capacity. ` : '';
  say('summary', `${result.stable ? '' : 'OVERLOADED. '}${load}Means over the last ${Math.round(result.seconds ?? 0)} s: `
    + `${result.failed ?? 0} failed, ${result.corrupt ?? 0} corrupt.`
    + (result.disturbed ? ' They hold a fault or a backlog, so predictions are withdrawn until that is over.' : ''));
  showClass('hot', result.hot);
  showClass('cold', result.cold);
  fillOnce(byId('fault').elements.node, nodes.map(node => node.name));
  byId('nodes').replaceChildren(...nodes.map(node => (node.slowdown === 1
    ? element('span', node.name, 'node')
    : element('span', `${node.name}: ${node.up ? `${node.slowdown}× slower` : 'down'}`, 'node bad'))));
}

async function poll() {
  try {
    show(await api('GET', 'status'));
    drawCharts(document, await api('GET', 'charts'));
    say('trouble', '');
  } catch (error) {
    say('trouble', error instanceof TypeError ? 'simplexq serve does not answer.' : error.message);
  }
  setTimeout(poll, 1000);
}

/** Makes a handler that sends a request, and shows the new status or the reason for a refusal. */
function action(errorId, request) {
  return async event => {
    event.preventDefault();
    try {
      const status = await request();
      if (errorId === 'settings-error') edited.clear();
      show(status);
      say(errorId, '');
    } catch (error) {
      say(errorId, error.message);
    }
  };
}

function changedSettings() {
  const changes = Object.fromEntries([...edited].map(name => [name, settings[name].value]));
  delete changes.delay;
  if (settings.scheduler.value === 'hedged') changes.scheduler = `hedged:${settings.delay.value}`;
  return changes;
}

function chosenFault() {
  const { node, kind, span } = byId('fault').elements;
  return { fault: `${node.value}=${kind.value}@0s..${span.value}` };
}

byId('settings').oninput = event => {
  edited.add(event.target.name);
  byId('delay').hidden = settings.scheduler.value !== 'hedged';
};
byId('settings').onsubmit = action('settings-error', () => api('POST', 'settings', changedSettings()));
byId('tour').onclick = action('settings-error', () => api('POST', 'tour', {}));
byId('fault').onsubmit = action('fault-error', () => api('POST', 'faults', chosenFault()));
byId('heal').onclick = action('fault-error', () => api('DELETE', 'faults'));
byId('login').onsubmit = action('trouble', () => {
  sessionStorage.token = byId('login').elements.token.value;
  return api('GET', 'status');
});
poll();
