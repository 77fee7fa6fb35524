// The main process. It shows the window and the file dialog, and passes messages between the page and the worker.
const { join } = require('node:path');
const { app, BrowserWindow, dialog, ipcMain, utilityProcess } = require('electron');

app.whenReady().then(() => {
  const window = new BrowserWindow({ webPreferences: { preload: join(__dirname, 'preload.cjs') } });
  const tellPage = (news) => window.isDestroyed() || window.webContents.send('news', news);

  // The work has a process of its own, so the window stays alive even if a matrix takes all the memory.
  let worker;
  const startWorker = () =>
    utilityProcess
      .fork(join(__dirname, 'worker.cjs'))
      .on('message', tellPage)
      .on('exit', () => {
        worker = undefined;
        tellPage({ type: 'failed', message: 'The computation ended unexpectedly.' });
      });

  ipcMain.on('open', async () => {
    const filters = [{ name: 'Matrices', extensions: ['csv', 'tsv', 'txt', 'mtx', 'npy', 'npz', 'parquet', 'gz'] }];
    const { canceled, filePaths } = await dialog.showOpenDialog(window, { filters, properties: ['openFile'] });
    if (canceled) return;
    worker ??= startWorker();
    worker.postMessage({ type: 'compute', path: filePaths[0] });
  });
  ipcMain.on('cancel', () => worker?.postMessage({ type: 'cancel' }));
  window.loadFile(join(__dirname, 'index.html'));
});

app.on('window-all-closed', () => app.quit());
