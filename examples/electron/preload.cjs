// All that the page may do.
const { contextBridge, ipcRenderer } = require('electron');

contextBridge.exposeInMainWorld('desktop', {
  open: () => ipcRenderer.send('open'),
  cancel: () => ipcRenderer.send('cancel'),
  onNews: (listener) => {
    ipcRenderer.on('news', (_, news) => listener(news));
  },
});
