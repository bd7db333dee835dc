// Shows details, { title, facts: [[name, value]] }. Everything goes in as text, never as markup.

const element = id => document.getElementById(id);

function create(tag, ...children) {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

function renderDetails(container, { title, facts }) {
  const rows = facts.map(([name, value]) => create('div', create('dt', name), create('dd', create('bdi', shorten(value, 60)))));
  container.replaceChildren(create('strong', create('bdi', shorten(title, 240))), create('dl', ...rows));
}

/** Puts the details beside a point of the window, and keeps them inside it. */
function showTooltip(details, x, y) {
  const tooltip = element('tooltip');
  const margin = 8;
  const offset = 14;
  renderDetails(tooltip, details);
  tooltip.hidden = false;
  const { width, height } = tooltip.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  const left = x + offset + width + margin > clientWidth ? x - offset - width : x + offset;
  const top = y + offset + height + margin > clientHeight ? y - offset - height : y + offset;
  tooltip.style.translate = `${Math.round(Math.max(margin, left))}px ${Math.round(Math.max(margin, top))}px`;
}

function hideTooltip() {
  element('tooltip').hidden = true;
}
