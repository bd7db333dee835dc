// Turns dragging, pinching, scrolling and double clicks on a chart into panning and zooming.

const DRAG_THRESHOLD = 4;

function addGestures(chart, timeline) {
  const { canvas } = chart;
  const pointers = new Map();
  const plotWidth = () => chart.right - chart.left;
  const anchorAt = clientX => clamp((clientX - canvas.getBoundingClientRect().left - chart.left) / plotWidth(), 0, 1);
  let isDragging = false;

  canvas.addEventListener('pointerdown', event => {
    if (event.button !== 0) return;
    isDragging = pointers.size > 0;
    pointers.set(event.pointerId, event);
    canvas.setPointerCapture(event.pointerId);
  });

  canvas.addEventListener('pointermove', event => {
    const last = pointers.get(event.pointerId);
    if (!last || (!isDragging && Math.abs(event.clientX - last.clientX) < DRAG_THRESHOLD)) return;
    isDragging = true;
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find(pointer => pointer !== event);
    if (other) {
      const spread = pointer => Math.max(1, Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY));
      timeline.zoom(spread(event) / spread(last), anchorAt(other.clientX));
    } else {
      timeline.pan((last.clientX - event.clientX) / plotWidth());
    }
  });

  for (const ending of ['pointerup', 'pointercancel']) canvas.addEventListener(ending, event => pointers.delete(event.pointerId));

  // The click that ends a drag selects nothing.
  canvas.addEventListener('click', event => isDragging && event.stopImmediatePropagation(), { capture: true });
  canvas.addEventListener('dblclick', event => timeline.zoom(event.shiftKey ? 1 / 3 : 3, anchorAt(event.clientX)));

  // A plain turn of the wheel is left to scroll the page. A touchpad's pinch arrives as Ctrl + wheel.
  canvas.addEventListener('wheel', event => {
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (event.ctrlKey || event.metaKey) {
      timeline.zoom(Math.exp(-clamp(event.deltaY * pixels, -40, 40) / 100), anchorAt(event.clientX));
    } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      timeline.pan(((event.deltaX || event.deltaY) * pixels) / plotWidth());
    } else {
      return;
    }
    event.preventDefault();
  }, { passive: false });
}
