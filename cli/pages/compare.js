const milliseconds = (time) => `${time.toFixed(1)} ms`;

function quantile(times, share) {
  return [...times].sort((a, b) => a - b)[Math.round(share * (times.length - 1))];
}

// Frame 0 has no time: it includes starting up.
function showTimes() {
  const series = Object.entries(data.times).map(([name, times]) => [name, times.slice(1)]);
  const count = series[0][1].length;
  byId('timing').hidden = count === 0;
  if (count === 0) return;
  const top = 1.5 * Math.max(...series.map(([, times]) => quantile(times, 0.95)));
  document.querySelector('svg').setAttribute('viewBox', `0 0 ${Math.max(count - 1, 1)} ${top}`);
  byId('scale').textContent = `Across: frames 1 to ${count}. Up: 0 to ${milliseconds(top)}.`;
  for (const [name, times] of series) {
    document.querySelector(`polyline.${name}`).setAttribute('points',
        times.map((time, i) => `${i},${top - time}`).join(' '));
    byId('times').append(element('tr', {}, element('th', {className: name}, name),
        ...[0.5, 0.95, 1].map((share) => element('td', {}, milliseconds(quantile(times, share))))));
  }
}

function wipeView(frame) {
  const slider = element('input', {type: 'range', value: 50, step: 0.2, ariaLabel: 'divider'});
  const wipe = element('div', {className: 'wipe'},
      element('img', {src: `${frame.name}-original.png`, alt: 'original'}),
      element('img', {src: `${frame.name}-substituted.png`, alt: 'substituted'}), slider);
  slider.oninput = () => wipe.style.setProperty('--split', `${slider.value}%`);
  slider.oninput();
  return element('figure', {}, wipe,
      element('figcaption', {}, 'Original on the left, substituted on the right. Drag the divider.'));
}

function frameView(frame) {
  const facts = [frame.psnr === null ? 'identical' :
      `${percent(frame.changed)} of the pixels changed, PSNR ${frame.psnr.toFixed(1)} dB`];
  if (frame.frame > 0 && frame.frame < data.times.original.length) {
    facts.push(`${milliseconds(data.times.original[frame.frame])} became ` +
        milliseconds(data.times.substituted[frame.frame]));
  }
  return element('section', {},
      element('h2', {}, element('a', {href: `${frame.name}.png`}, `Frame ${frame.frame}`)),
      element('p', {}, facts.join('; ')),
      element('div', {className: 'pair'}, wipeView(frame),
          element('figure', {}, element('img', {src: `${frame.name}-difference.png`, alt: 'difference'}),
              element('figcaption', {}, 'The difference, four times brighter'))));
}

document.title = byId('title').textContent = `${data.source}: original and substituted`;
showTimes();
byId('frames').append(...data.frames.map(frameView));
