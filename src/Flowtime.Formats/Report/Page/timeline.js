// What the charts over time share: the stretch of time in view, and the jobs that are selected, pointed at or found.

class Timeline {
  #listeners = [];

  constructor(model) {
    this.model = model;
    this.from = model.start;
    this.to = model.end;
    this.selected = undefined;
    this.hovered = undefined;
    /** For each job, whether the search found it; undefined without a search. */
    this.found = undefined;
  }

  get span() { return this.to - this.from; }

  get isWhole() { return this.from === this.model.start && this.to === this.model.end; }

  /** No closer than one tick, nor than doubles and clocks can tell apart. */
  get shortestSpan() {
    const { data, end, origin } = this.model;
    return Math.max(data.tick, end * 1e-13, origin === undefined ? 0 : 0.01);
  }

  /** The listener is told 'view', 'selection', 'reveal' or 'emphasis'. */
  onChange(listener) { this.#listeners.push(listener); }

  #changed(what) {
    for (const listener of this.#listeners) listener(what);
  }

  show(from, span) {
    const { start, end } = this.model;
    const isAll = span >= (end - start) * (1 - 1e-9);
    this.from = isAll ? start : clamp(from, start, end - span);
    this.to = isAll ? end : this.from + span;
    this.#changed('view');
  }

  showAll() { this.show(0, Infinity); }

  /** Magnifies, keeping in place the time that is this fraction of the way across. */
  zoom(factor, anchor = 0.5) {
    const span = Math.max(this.span / factor, this.shortestSpan);
    this.show(this.from + anchor * (this.span - span), span);
  }

  pan(fraction) { this.show(this.from + fraction * this.span, this.span); }

  select(job) {
    this.selected = job;
    this.#changed('selection');
  }

  /** Selects a job, and moves the view if the job is outside it or too small to see. */
  reveal(job) {
    const release = this.model.releases[job];
    const flow = this.model.completions[job] - release;
    if (release < this.from || release + flow > this.to || (flow > 0 && flow < this.span / 40)) {
      const span = flow > 0 ? Math.max(2 * flow, this.shortestSpan) : this.span;
      this.show(release + (flow - span) / 2, span);
    }
    this.select(job);
    this.#changed('reveal');
  }

  /** Goes to the next or previous job by release; at first, to the first one released in view. */
  step(direction) {
    const { releases } = this.model;
    if (releases.length === 0) return;
    const next = this.selected === undefined ? releases.findLastIndex(release => release < this.from) + 1 : this.selected + direction;
    this.reveal(clamp(next, 0, releases.length - 1));
  }

  hover(job) {
    if (job === this.hovered) return;
    this.hovered = job;
    this.#changed('emphasis');
  }

  mark(found) {
    this.found = found;
    this.#changed('emphasis');
  }

  isMarked(job) { return job === this.selected || job === this.hovered; }

  isFaded(job) { return this.found !== undefined && !this.found[job] && !this.isMarked(job); }
}
