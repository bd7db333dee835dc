// Where an axis has its marks, and what they say. A mark is { value, label }.

const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400, 172800, 604800, 1209600];
const MONTH = 30.4 * 86400;

/** The least of 1, 2 or 5 times a power of ten that is at least the given step. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map(digit => digit * power).find(step => step >= least * (1 - 1e-9));
}

function multiples(from, to, step) {
  const first = Math.ceil(from / step - 1e-9);
  const count = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length: clamp(count, 0, 100) }, (_, at) => (first + at) * step + 0);
}

/** At most about `count` marks at round numbers. */
function numberMarks(from, to, count, leastStep = 0) {
  const values = multiples(from, to, Math.max(leastStep, roundStep((to - from) / count)));
  const isShort = values.every(value => formatShort(value).length <= 6);
  return values.map(value => ({ value, label: isShort ? formatShort(value) : formatNumber(value, 15) }));
}

/** Marks at round times of day, dates or months. */
function calendarMarks(from, to, count, origin) {
  const least = (to - from) / count;
  const step = least < 1 ? Math.max(0.001, roundStep(least)) : CLOCK_STEPS.find(each => each >= least);
  if (step === undefined) return monthMarks(from, to, least / MONTH, origin);
  return multiples(origin + from, origin + to, step).map(seconds => {
    const clock = formatClock(seconds);
    const label = clock.endsWith('00:00:00.000') ? clock.slice(0, 10) : clock.slice(11, step >= 60 ? 16 : step >= 1 ? 19 : 23);
    return { value: seconds - origin, label };
  });
}

function monthMarks(from, to, leastMonths, origin) {
  const step = [1, 2, 3, 6].find(each => each >= leastMonths) ?? 12 * Math.max(1, roundStep(leastMonths / 12));
  const monthOf = time => {
    const date = new Date((origin + time) * 1000);
    return 12 * date.getUTCFullYear() + date.getUTCMonth();
  };
  return multiples(monthOf(from), monthOf(to), step)
    .map(month => new Date(0).setUTCFullYear(0, month) / 1000)
    .map(seconds => ({ value: seconds - origin, label: formatClock(seconds).slice(0, step >= 12 ? 4 : 7) }))
    .filter(mark => mark.value >= from);
}
