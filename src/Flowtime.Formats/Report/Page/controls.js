// Connects the page's buttons, search box and panel of details to the timeline.

function connectZoom(timeline) {
  element('zoom-in').addEventListener('click', () => timeline.zoom(2));
  element('zoom-out').addEventListener('click', () => timeline.zoom(0.5));
  element('zoom-all').addEventListener('click', () => timeline.showAll());
  const update = () => {
    const moment = time => timeline.model.moment(time, timeline.isWhole ? undefined : timeline.span / 1000);
    element('range').textContent = `${moment(timeline.from)} to ${moment(timeline.to)}`;
    element('schedule').classList.toggle('zoomed', !timeline.isWhole);
    for (const id of ['zoom-out', 'zoom-all']) element(id).setAttribute('aria-disabled', timeline.isWhole);
    hideTooltip();
  };
  timeline.onChange(what => what === 'view' && update());
  update();
}

function connectSelection(timeline) {
  timeline.onChange(what => {
    const isOpen = timeline.selected !== undefined;
    if (what === 'selection') {
      element('selection').hidden = !isOpen;
      if (isOpen) renderDetails(element('selected'), timeline.model.describe(timeline.selected));
    }

    // The panel sticks to the foot of the window, where it could cover the chart. But the page must not move under a mouse.
    if (what === 'reveal' || (what === 'selection' && isOpen && matchMedia('(pointer: coarse)').matches)) {
      element('schedule').scrollIntoView({ block: 'nearest' });
    }
  });
  element('deselect').addEventListener('click', () => timeline.select(undefined));
  document.addEventListener('keydown', event => {
    if (event.key !== 'Escape') return;
    hideTooltip();
    timeline.select(undefined);
  });
  document.addEventListener('scroll', hideTooltip);
  for (const button of document.querySelectorAll('button[data-job]')) {
    button.addEventListener('click', () => {
      timeline.reveal(Number(button.dataset.job));
      element('schedule').scrollIntoView();
      element('machines').focus({ preventScroll: true });
    });
  }
}

/** Finds the ids that contain the text, in any case. One that equals it comes first; Enter goes on to the next. */
function connectSearch(timeline) {
  const { ids, data } = timeline.model;
  const input = element('search');
  let folded;
  let matches = [];
  let current = 0;

  const go = at => {
    current = (at + matches.length) % matches.length;
    element('matches').textContent = matches.length === 1 ? '1 match' : `${formatNumber(current + 1)} of ${formatNumber(matches.length)}, Enter for next`;
    timeline.reveal(matches[current]);
  };

  input.addEventListener('input', () => {
    const typed = spellOut(input.value);
    const text = typed.trim().toLowerCase();
    folded ??= ids.map(id => id.toLowerCase());
    const found = text === '' ? undefined : folded.map(id => id.includes(text));
    const rank = job => (ids[job] === typed ? 0 : folded[job] === text ? 1 : 2);
    matches = found ? [...found.keys()].filter(job => found[job]).sort((one, other) => rank(one) - rank(other)) : [];
    timeline.mark(matches.length > 0 ? found : undefined);
    if (matches.length > 0) return go(0);
    element('matches').textContent = !found ? '' : data.slices ? `No match in the ${formatNumber(ids.length)} costliest` : 'No match';
    timeline.select(undefined);
  });

  input.addEventListener('keydown', event => {
    if (event.key === 'Enter' && matches.length > 0) go(current + (event.shiftKey ? -1 : 1));
  });
}
