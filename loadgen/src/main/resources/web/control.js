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

function classRow(name, { measured, simulated, added, predicted = {}, tooFewFor = [] } = {}) {
  const known = (statistic, text) => (tooFewFor.includes(statistic) ? 'too few' : text);
  const withInterval = (figure, digits) => (figure ? `${millis(figure.mean, digits)} ± ${millis(figure.ci95, 2)}` : '–');
  const [model, best] = Object.entries(predicted)[0] ?? [];
  const row = element('tr', '');
  row.append(
    element('th', name),
    element('td', known('mean', withInterval(measured, 3)), 'figure'),
    element('td', known('mean', millis(simulated?.mean)), 'figure'),
    element('td', known('mean', withInterval(added, 2)), 'figure'),
    element('td', millis(best?.mean), 'figure'),
    element('td', best ? `${model} (${best.kind.replace('-', ' ')})` : ''),
    element('td', known('p99', millis(measured?.p99)), 'figure'));
  return row;
}

const PARAMETERS = { hedged: ['Hedge after (a time, or p95)', 'p95'], extra: ['Extra reads', '1'] };

function showParameter() {
  const [label] = PARAMETERS[settings.scheduler.value] ?? [];
  byId('parameter').hidden = !label;
  byId('parameter').firstChild.textContent = label ?? '';
}

function showSettings(status) {
  fillOnce(settings.scheduler, [...new Set(status.schedulers.map(form => form.split(':')[0]))]);
  fillOnce(settings['hot-symbol'], status.symbols);
  const { result } = status;
  const [scheduler, parameter = ''] = result.scheduler.split(':');
  const hasSymbols = !result.cluster && result.read === 'block';
  // A field that this system does not have is null.
  const values = {
    scheduler, parameter, cancel: result.cancel, service: status.settings.service,
    rate: result.cluster ? short(result.rate) : null,
    hot: result.cluster ? null : short(result.hotRate),
    cold: hasSymbols ? short(result.coldRate) : null,
    'hot-symbol': hasSymbols ? result.hotSymbol : null,
  };
  for (const [name, value] of Object.entries(values)) {
    settings[name].parentElement.hidden = value === null;
    if (value !== null && !edited.has(name) && settings[name].value !== value) settings[name].value = value;
  }
  showParameter();
  byId('tour').disabled = status.touring;
}

function show(status) {
  const { result, nodes = [] } = status;
  byId('controls').hidden = false;
  say('cluster', `${status.cluster}. ${status.touring ? 'Touring; apply a change to take over.' : 'Holding these settings.'}`);
  showSettings(status);
  say('now', `${result.scheduler}, ${result.stage}`);
  const load = result.capacity ? `${Math.round(100 * (result.rate ?? result.hotRate) / result.capacity)}% of capacity. ` : '';
  say('summary', `${result.stable ? '' : 'OVERLOADED. '}${load}Means over the last ${Math.round(result.seconds ?? 0)} s: `
    + `${result.failed ?? 0} failed, ${result.corrupt ?? 0} corrupt`
    + `${result.copiesPerRequest ? `, copies a request: ${short(result.copiesPerRequest)}` : ''}.`
    + (result.disturbed ? ' They hold a fault or a backlog, so predictions are withdrawn until that is over.' : '')
    + (status.predictionsCountClients === false ? " Predictions and capacity do not count the gateway's client reads." : ''));
  byId('classes').replaceChildren(...status.classes.map(name => classRow(name, result[name])));
  fillOnce(byId('fault').elements.node, nodes.map(node => node.name));
  byId('nodes').replaceChildren(...nodes.map(node => (node.slowdown === 1
    ? element('span', node.name, 'node')
    : element('span', `${node.name}: ${node.up ? `${node.slowdown}× slower` : 'down'}`, 'node bad'))));
}

async function poll() {
  try {
    show(await api('GET', 'status'));
    const charts = await api('GET', 'charts');
    if (byId('charts').children.length !== charts.length) {
      [...byId('charts').children].forEach(figure => figure.plot?.dispose());
      byId('charts').replaceChildren(...charts.map(() => element('figure', '')));
    }
    drawCharts(document, charts);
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
  delete changes.parameter;
  if (PARAMETERS[settings.scheduler.value]) changes.scheduler = `${settings.scheduler.value}:${settings.parameter.value}`;
  return changes;
}

function chosenFault() {
  const { node, kind, span } = byId('fault').elements;
  return { fault: `${node.value}=${kind.value}@0s..${span.value}` };
}

byId('settings').oninput = event => {
  edited.add(event.target.name);
  if (event.target.name === 'scheduler') {
    edited.add('parameter');
    settings.parameter.value = PARAMETERS[settings.scheduler.value]?.[1] ?? '';
  }
  showParameter();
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
