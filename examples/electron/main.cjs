// Electron's main process: the work runs in a utility process, so that no window waits for it.
const { join } = require('node:path');
const { app, utilityProcess } = require('electron');

app.whenReady().then(() => {
  const worker = utilityProcess.fork(join(__dirname, 'utility.cjs'));
  worker.on('message', ({ progress, result, error }) => {
    if (progress) return console.log(progress.stage, progress.fraction);
    console.log(error ?? result.values);
    app.quit();
  });
  // To stop the job, post { id: 1, cancel: true }.
  worker.postMessage({
    id: 1,
    matrix: [
      [5, 2],
      [2, 2],
    ],
  });
});
