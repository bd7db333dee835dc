// The number of jobs that are released and unfinished. A pixel shows the peak of the time that it covers.

/** The backlog as a step function: counts[i] holds from times[i] to times[i + 1]. */
function backlogSteps({ data: { slices }, start, end, releases, completions }) {
  if (slices) return { times: slices.backlog.map((_, at) => start + (at * (end - start)) / slices.backlog.length), counts: slices.backlog };
  const ends = completions.slice().sort();
  const steps = { times: [], counts: [] };
  for (let released = 0, completed = 0; completed < ends.length;) {
    const time = Math.min(releases[released] ?? Infinity, ends[completed]);
    while (releases[released] === time) released++;
    while (ends[completed] === time) completed++;
    steps.times.push(time);
    steps.counts.push(released - completed);
  }
  return steps;
}

class BacklogChart extends TimeChart {
  constructor(timeline, labels) {
    super('backlog', 124, timeline, labels);
    this.steps = backlogSteps(this.model);
    element('backlog-caption').textContent = `Unfinished jobs, at most ${formatNumber(this.#peak(-Infinity, Infinity))} at once`;
  }

  #peak(from, to) {
    const { times, counts } = this.steps;
    let peak = 0;
    for (let at = Math.max(0, firstAbove(times, from) - 1); at < times.length && times[at] < to; at++) peak = Math.max(peak, counts[at]);
    return peak;
  }

  #peakAt(x) { return this.#peak(this.timeAt(x), this.timeAt(x + 1)); }

  drawPlot() {
    const peaks = Array.from({ length: Math.max(0, this.right - this.left) }, (_, column) => this.#peakAt(this.left + column));
    const highest = Math.max(1, ...peaks);
    const yOf = this.drawLeftAxis(numberMarks(0, highest, 4, 1), 0, highest);
    const outline = peaks.flatMap((peak, column) => [[this.left + column, yOf(peak)], [this.left + column + 1, yOf(peak)]]);
    this.fill([[this.left, this.bottom], ...outline, [this.right, this.bottom]], this.colours.soft);
    this.stroke(outline, this.colours.accent, 1.25);
  }

  detailsAt(x) {
    if (x < this.left) return undefined;
    const title = this.model.moment(this.timeAt(x), this.resolution);
    return { title, facts: [['Backlog', formatCount(this.#peakAt(x), 'job')]] };
  }

  stops() { return Array.from({ length: 40 }, (_, at) => this.left + ((at + 0.5) * (this.right - this.left)) / 40); }

  step(direction) { Chart.prototype.step.call(this, direction); }
}
