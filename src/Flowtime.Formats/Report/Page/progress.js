// The best objective and the lower bound over the solve. The optimum lies in the shaded band between them.

class ProgressChart extends Chart {
  constructor(model) {
    super('progress', 210);
    this.data = model.data;
    this.duration = Math.max(1e-6, model.data.elapsed.at(-1));
  }

  #xOf(seconds) { return this.left + (seconds / this.duration) * (this.right - this.left - 6); }

  #stepLine(values, yOf) {
    return this.data.elapsed.flatMap((seconds, at) => [[this.#xOf(seconds), yOf(values[Math.max(0, at - 1)])], [this.#xOf(seconds), yOf(values[at])]]);
  }

  draw() {
    const { objectives, bounds } = this.data;
    const { accent, warm, soft } = this.colours;
    const [least, most] = [Math.min(...bounds), Math.max(...objectives)];
    const padding = most - least > most * 1e-9 ? (most - least) / 6 : most / 100 || 1;
    const [low, high] = [Math.max(0, least - padding), Math.min(Number.MAX_VALUE, most + padding)];
    const marks = numberMarks(low, high, 5);
    this.makeRoomFor(marks);
    const yOf = this.drawLeftAxis(marks, low, high);
    const times = numberMarks(0, this.duration, Math.max(2, this.width / 90));
    const label = seconds => (this.duration < 1 ? `${formatNumber(seconds * 1000)} ms` : `${formatNumber(seconds)} s`);
    this.drawBottomAxis(times.map(({ value }) => ({ value, label: label(value) })), seconds => this.#xOf(seconds));

    const upper = this.#stepLine(objectives, yOf);
    const lower = this.#stepLine(bounds, yOf);
    this.pen.globalAlpha = 0.5;
    this.fill([...upper, ...lower.slice().reverse()], soft);
    this.pen.globalAlpha = 1;
    this.stroke(upper, accent, 2);
    this.stroke(lower, warm, 2, [6, 4]);
    this.#drawDot(upper.at(-1), 5, accent);
    this.#drawDot(lower.at(-1), 3, warm);
    const [objective, bound] = this.#factsAt(objectives.length - 1).map(([name, value]) => `${name} ${value}`);
    this.text(objective, this.right - 20, upper.at(-1)[1] - 14, 'right', accent);
    this.text(bound, this.right - 20, Math.min(this.bottom - 8, lower.at(-1)[1] + 15), 'right', warm);
  }

  #drawDot([x, y], radius, colour) {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  // As in the verdict, the bound is rounded down and the gap up.
  #factsAt(at) {
    const [objective, bound] = [this.data.objectives[at], this.data.bounds[at]];
    const isProved = bound >= objective;
    return [
      ['Objective', formatNumber(objective)],
      ['Lower bound', isProved ? formatNumber(objective) : formatNumber(bound, 7, 'floor')],
      ['Gap', `${formatNumber(isProved ? 0 : 100 * ((objective - bound) / objective), 3, 'ceil')}%`],
    ];
  }

  detailsAt(x) {
    if (x < this.left) return undefined;
    const at = Math.max(0, firstAbove(this.stops(), x) - 1);
    return { title: `After ${formatSeconds(this.data.elapsed[at])}`, facts: this.#factsAt(at) };
  }

  stops() { return this.data.elapsed.map(seconds => this.#xOf(seconds)); }
}
