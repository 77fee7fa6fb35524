// `npx electron-builder --config electron-builder.config.cjs`
const prebuilds = '**/node_modules/eigenworks/prebuilds';
const without = (platforms) => ({ files: [`!${prebuilds}/{${platforms}}-*/**`] });

module.exports = {
  appId: 'org.example.singular-values',
  // The whole folder, since the system's loader looks for OpenBLAS beside the addon.
  asarUnpack: [`${prebuilds}/**`],
  // Each app leaves out the other systems' prebuilds.
  linux: without('darwin,win32'),
  win: without('darwin,linux'),
  // A universal app keeps the prebuilds of both processors as they are. `**` passes over a folder that starts with a dot.
  mac: { ...without('linux,win32'), x64ArchFiles: `${prebuilds}/{**,*/.dylibs/*}` },
};
