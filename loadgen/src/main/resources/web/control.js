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
    writes: result.cluster ? short(result.writeShare ?? 0) : null,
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

const percent = share => `${Math.round(100 * share)}%`;
const duration = seconds => (seconds < 600 ? `${Number(seconds.toPrecision(3))} s` : `${Math.round(seconds / 60)} min`);

function loadText({ load, stable, mayCollapse }) {
  const share = load == null ? 'No capacity is left' : `${percent(load)} of capacity`;
  if (!stable) return `OVERLOADED. ${share}.`;
  return mayCollapse ? `${share}: calm so far, but it may collapse.` : `${share}.`;
}

function showRebuild({ rebuild }) {
  byId('rebuild').hidden = !rebuild;
  say('data-loss', rebuild?.stripesLost ? `DATA LOST: ${rebuild.stripesLost} stripes can no longer be decoded.` : '');
  if (!rebuild) return;
  const { blocks, doneShare, stuck } = rebuild;
  const times = Object.entries({ measured: rebuild.measured, simulated: rebuild.simulated, predicted: rebuild.predicted?.['mean-field'] })
    .filter(([, answer]) => answer?.seconds).map(([name, answer]) => `${duration(answer.seconds)} ${name}`);
  byId('rebuild').firstChild.value = doneShare;
  byId('rebuild').lastChild.textContent = `Rebuilt ${Math.round(doneShare * blocks)} of ${blocks} blocks.`
    + (stuck ? ' The rest wait for nodes that are down.' : '')
    + (times.length ? ` From the loss to the end: ${times.join(', ')}.` : '');
}

function nodeChip({ name, up, lost, slowdown }) {
  if (lost) return element('span', `${name}: ${up ? 'a spare, filling' : 'lost'}`, 'node bad');
  return slowdown === 1 ? element('span', name, 'node') : element('span', `${name}: ${up ? `${slowdown}× slower` : 'down'}`, 'node bad');
}

function showNodes(nodes, isCluster) {
  const hosts = [...new Set(nodes.map(node => node.host))];
  fillOnce(byId('fault').elements.node, [...nodes.map(node => node.name), ...hosts.filter(Boolean)]);
  byId('lost').hidden = byId('lost').disabled = !isCluster; // One stripe has nowhere to rebuild.
  byId('nodes').replaceChildren(...hosts.map(host => {
    const group = element('span', host ? `${host} ` : '', 'host');
    group.append(...nodes.filter(node => node.host === host).map(nodeChip));
    return group;
  }));
}

function show(status) {
  const { result, nodes = [] } = status;
  byId('controls').hidden = false;
  say('cluster', `${status.cluster}. ${status.touring ? 'Touring; apply a change to take over.' : 'Holding these settings.'}`);
  showSettings(status);
  say('now', `${result.scheduler}, ${result.stage}`);
  say('summary', `${loadText(result)} Over the last ${Math.round(result.seconds ?? 0)} s: `
    + `${result.failed ?? 0} failed, ${result.corrupt ?? 0} corrupt`
    + `${result.copiesPerRequest ? `, ${result.copiesPerRequest.toFixed(2)} copies a request` : ''}.`
    + (result.disturbed ? ' The figures hold a fault or a backlog, so predictions are withdrawn until that is over.' : '')
    + (!result.disturbed && nodes.some(node => node.lost) ? ' The capacity is that of the whole cluster. With nodes gone there are no predictions.' : '')
    + (status.predictionsCountClients === false ? " Predictions and capacity do not count the gateway's client reads." : ''));
  byId('classes').replaceChildren(...status.classes.map(name => classRow(name, result[name])));
  showNodes(nodes, Boolean(result.cluster));
  showRebuild(result);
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
  return { fault: `${node.value}=${kind.value}${kind.value === 'lost' ? '' : `@0s..${span.value}`}` };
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
byId('fault').oninput = () => {
  const { kind, span } = byId('fault').elements;
  span.disabled = kind.value === 'lost';
};
byId('heal').onclick = action('fault-error', () => api('DELETE', 'faults'));
byId('login').onsubmit = action('trouble', () => {
  sessionStorage.token = byId('login').elements.token.value;
  return api('GET', 'status');
});
poll();
