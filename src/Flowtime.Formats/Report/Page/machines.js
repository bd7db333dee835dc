// The Gantt chart by machine. A row is one machine, or a group of them if there are too many. Where runs are too many for
// the pixels, or the page doesn't hold them all, a row shows how busy it is in each column. A frame costs O(runs in view).

const COLUMN_WIDTH = 3;

class MachineChart extends TimeChart {
  constructor(timeline, labels) {
    super('machines', 0, timeline, labels);
    this.machineCount = this.model.data.machines.length;
    this.menu = element('machine-page');
    this.#fillMenu();
    this.#open(undefined);
    timeline.onChange(what => what === 'selection' && this.#follow(timeline.selected));
  }

  #rangeName(first, last) {
    return first + 1 === last ? `${last}` : `${first + 1}–${last}`;
  }

  #fillMenu() {
    const { groupSize, pageSize } = this.model.data;
    if (groupSize === 1) return;
    this.menu.hidden = false;
    this.menu.add(new Option(`All ${formatNumber(this.machineCount)} machines`, ''));
    for (let first = 0; first < this.machineCount; first += pageSize) {
      this.menu.add(new Option(`Machines ${this.#rangeName(first, Math.min(this.machineCount, first + pageSize))}`, first));
    }
    this.menu.addEventListener('change', () => this.#open(this.menu.value === '' ? undefined : Number(this.menu.value)));
  }

  /** Shows the page of machines that has this one, or all machines. */
  #open(machine) {
    const { groupSize, pageSize } = this.model.data;
    const isAll = machine === undefined;
    this.first = isAll ? 0 : machine - (machine % pageSize);
    this.perRow = isAll ? groupSize : 1;
    this.rowCount = Math.min(pageSize, Math.ceil((this.machineCount - this.first) / this.perRow));
    this.rowHeight = clamp(Math.floor(460 / this.rowCount), 14, this.rowCount === 1 ? 52 : 36);
    this.height = this.rowCount * this.rowHeight + AXIS_HEIGHT + 2;
    this.menu.value = isAll ? '' : this.first;
    hideTooltip();
    this.invalidate();
  }

  #follow(job) {
    const machines = job === undefined ? [] : this.model.runsOf(job).map(run => this.model.runMachines[run]);
    const isShown = machine => this.perRow === 1 && machine >= this.first && machine < this.first + this.rowCount;
    if (machines.length > 0 && !machines.some(isShown)) this.#open(machines[0]);
  }

  /** The range [first, last) of a row's machines. */
  #machinesOf(row) {
    const first = this.first + row * this.perRow;
    return [first, Math.min(this.machineCount, first + this.perRow)];
  }

  #runsOf(row) { return this.model.runsBetween(this.first + row, this.timeline.from, this.timeline.to); }

  /** The top and the height of a row's bars. */
  #laneOf(row) {
    const padding = this.rowHeight >= 24 ? 3 : 1;
    return [row * this.rowHeight + padding, this.rowHeight - 2 * padding];
  }

  drawPlot() {
    const rows = Array.from({ length: this.rowCount }, (_, row) => row);
    const isCrowded = row => this.#runsOf(row)[1] - this.#runsOf(row)[0] > (this.right - this.left) / 2;
    this.showsRuns = this.perRow === 1 && !rows.some(isCrowded);
    this.busy = this.showsRuns && !this.model.data.slices ? undefined : rows.map(row => this.#busyColumns(row));
    for (const row of rows) this.#drawRow(row);
    this.#drawMarkedJobs();
    element('aggregation').textContent = this.#explanation();
  }

  #drawRow(row) {
    const [y, height] = this.#laneOf(row);
    const [first, last] = this.#machinesOf(row);
    this.drawRowLabel(this.perRow === 1 ? this.model.machineName(first) : this.#rangeName(first, last), y + height / 2);
    this.pen.globalAlpha = 0.6;
    this.box(this.colours.track, this.left, y, this.right - this.left, height);
    this.pen.globalAlpha = 1;
    if (this.busy) {
      const outline = [[this.left, y + height]];
      this.busy[row].forEach((share, column) => {
        const x = this.left + column * COLUMN_WIDTH;
        outline.push([x, y + height * (1 - share)], [Math.min(this.right, x + COLUMN_WIDTH), y + height * (1 - share)]);
      });
      this.fill([...outline, [this.right, y + height]], this.showsRuns || this.timeline.selected !== undefined ? this.colours.soft : this.colours.accent);
    }
    if (!this.showsRuns) return;
    for (let [run, end] = this.#runsOf(row); run < end; run++) this.drawRun(run, y, height, this.model.ids[this.model.runJobs[run]]);
  }

  // Last, so that no neighbour covers their outlines. The selected job shows even where other runs don't.
  #drawMarkedJobs() {
    for (const job of [this.timeline.selected, this.timeline.hovered].filter(each => each !== undefined)) {
      let lastPlace;
      for (const run of this.model.runsOf(job)) {
        const row = Math.floor((this.model.runMachines[run] - this.first) / this.perRow);
        const place = Math.round(this.xOf(this.model.runEnds[run])) * this.machineCount + row;
        if (row >= 0 && row < this.rowCount && place !== lastPlace) this.drawRun(run, ...this.#laneOf(row), this.model.ids[job]);
        lastPlace = place;
      }
    }
  }

  /** For each column, the share of the row's machine time that is busy. */
  #busyColumns(row) {
    const { model, timeline: { from, to } } = this;
    const { slices, groupSize } = model.data;
    const [first, last] = this.#machinesOf(row);
    const count = (this.right - this.left) / COLUMN_WIDTH;
    const scale = count / (to - from);

    // Differences between neighbouring columns, so that a long run costs no more than a short one.
    const columns = new Float64Array(Math.ceil(count) + 2);
    const rise = (time, amount) => {
      const position = clamp((time - from) * scale, 0, count);
      const column = Math.floor(position);
      columns[column] += amount * (column + 1 - position);
      columns[column + 1] += amount * (position - column);
    };
    const add = (start, end, share) => {
      rise(start, share);
      rise(end, -share);
    };
    if (slices) {
      const length = (model.end - model.start) / slices.backlog.length;
      const offset = Math.floor(first / groupSize) * slices.backlog.length;
      slices.backlog.forEach((_, at) => add(model.start + at * length, model.start + (at + 1) * length, slices.busy[offset + at] / 100));
    } else {
      for (let machine = first; machine < last; machine++) {
        for (let [run, end] = model.runsBetween(machine, from, to); run < end; run++) add(model.runStarts[run], model.runEnds[run], 1 / (last - first));
      }
    }
    let sum = 0;
    return columns.slice(0, -2).map((difference, column) => clamp((sum += difference) / Math.min(1, count - column), 0, 1));
  }

  #explanation() {
    const { slices, jobCount, groupSize } = this.model.data;
    const sentences = [];
    if (this.perRow > 1) sentences.push(`Aggregated: a row is ${this.perRow} machines, and its height shows how busy they are. Choose a row to open it.`);
    else if (!this.showsRuns) sentences.push('Aggregated: there are too many runs to draw, so the height shows how busy the machine is. Zoom in to see jobs.');
    if (slices) {
      const groups = groupSize > 1 ? ` and groups of ${groupSize} machines` : '';
      sentences.push(`To stay small, this page holds ${formatNumber(this.model.ids.length)} of the ${formatNumber(jobCount)} jobs, the costliest, one by one.`);
      sentences.push(`The shading counts all jobs, in ${formatNumber(slices.backlog.length)} slices of time${groups}.`);
    }
    return sentences.join(' ');
  }

  detailsAt(x, y) {
    const row = Math.floor(y / this.rowHeight);
    if (row < 0 || row >= this.rowCount) return undefined;
    const [first, last] = this.#machinesOf(row);
    const title = this.perRow === 1 ? this.model.machineName(first) : `Machines ${this.#rangeName(first, last)}`;
    const open = this.perRow === 1 ? undefined : () => this.#open(first);
    if (x < this.left) return { title, facts: [], open };

    const time = this.timeAt(x);
    const run = this.showsRuns ? this.#runNear(first, time) : undefined;
    if (run !== undefined) return { ...this.model.describe(this.model.runJobs[run], run), job: this.model.runJobs[run] };
    const share = this.busy?.[row]?.[Math.floor((x - this.left) / COLUMN_WIDTH)];
    if (share === undefined) return undefined;
    return { title, facts: [['Around', this.model.moment(time, this.resolution)], ['Busy', `${Math.round(100 * share)}%`]], open };
  }

  /** The run at this time, or else one within a few pixels. */
  #runNear(machine, time) {
    for (const reach of [0, 3 * this.resolution]) {
      const [first, last] = this.model.runsBetween(machine, time - reach, time + reach);
      if (first < last) return first;
    }
    return undefined;
  }
}
