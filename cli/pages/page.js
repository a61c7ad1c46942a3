'use strict';

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);

// Strings among the children become text, never markup.
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child));
  return node;
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;
