// `npx electron-forge package`
const { readdirSync, rmSync } = require('node:fs');
const { join } = require('node:path');

const prebuilds = '**/node_modules/eigenworks/prebuilds';

module.exports = {
  packagerConfig: {
    // The whole folder, since the system's loader looks for OpenBLAS beside the addon. The plugin auto-unpack-natives
    // would take the addon alone.
    asar: { unpackDir: prebuilds },
    // A universal app keeps the prebuilds of both processors as they are. `**` passes over a folder that starts with a dot.
    osxUniversal: { x64ArchFiles: `${prebuilds}/{**,*/.dylibs/*}` },
  },
  hooks: {
    // Each app leaves out the other systems' prebuilds.
    async packageAfterPrune(_config, app, _version, platform) {
      const folder = join(app, 'node_modules/eigenworks/prebuilds');
      const system = platform === 'mas' ? 'darwin' : platform;
      for (const name of readdirSync(folder))
        if (!name.startsWith(system)) rmSync(join(folder, name), { recursive: true });
    },
  },
};
