// Starts the page. PageWriter.cs joins the scripts into one module, with this one last.

function start() {
  const model = new Model(JSON.parse(element('data').textContent));
  const timeline = new Timeline(model);
  const { machines, machinesAreNamed, groupSize, slices } = model.data;
  const hasJobRows = !slices && model.ids.length <= MOST_JOB_ROWS;
  const labels = [
    ...(machinesAreNamed ? machines : [model.machineName(machines.length - 1)]),
    ...(groupSize > 1 ? [`${machines.length}–${machines.length}`] : []),
    ...(hasJobRows ? model.ids : []),
  ];

  new MachineChart(timeline, labels);
  if (hasJobRows) new JobRowChart(timeline, labels);
  new BacklogChart(timeline, labels);
  new HistogramChart(model);
  new ProgressChart(model);
  connectZoom(timeline);
  connectSelection(timeline);
  connectSearch(timeline);
}

start();
