// Writes docs/reference/ from the declarations in lib/. With --check, only compares. It needs no build.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Application } from 'typedoc';
import { main, root, SetupError } from './build/tools.mjs';
import { Outline } from './docs/outline.mjs';
import { compactTheme } from './docs/theme.mjs';

const FOLDER = 'docs/reference';

/** Writes the pages to `out`, and returns the names that have no JSDoc. @param {string} out */
async function generate(out) {
  const app = await Application.bootstrapWithPlugins(
    /** @type {import('typedoc').TypeDocOptions} */ ({
      entryPoints: ['lib/index.ts', 'lib/batch/index.ts', 'lib/cluster/index.ts'],
      tsconfig: 'tsconfig.json',
      plugin: ['typedoc-plugin-markdown', 'typedoc-plugin-missing-exports'],
      // Many options are declared in interfaces that the package does not export by name.
      placeInternalsInOwningModule: true,
      excludeExternals: true,
      excludeInternal: true,
      excludeProtected: true,
      disableGit: true,
      sourceLinkTemplate: '{path}',
      displayBasePath: 'lib',
      readme: 'none',
      router: 'module',
      theme: 'compact',
      logLevel: 'Warn',
      out,
    }),
  );
  const outline = new Outline(app.converter);
  app.renderer.defineTheme('compact', compactTheme(outline));
  const project = await app.convert();
  if (project) {
    outline.arrange(project);
    await app.generateOutputs(project);
  }
  if (!project || app.logger.hasErrors()) throw new Error('TypeDoc failed.');
  return outline.undocumented();
}

/** @param {string} folder */
function contents(folder) {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.map((name) => `${name}\n${readFileSync(join(folder, name), 'utf8')}`).join('\n');
}

process.chdir(root);
const draft = mkdtempSync(join(tmpdir(), 'eigenworks-reference-'));
process.on('exit', () => rmSync(draft, { recursive: true, force: true }));
const undocumented = await generate(draft);

main(() => {
  if (contents(draft) !== contents(FOLDER)) {
    if (process.argv.includes('--check')) throw new SetupError(`${FOLDER} is out of date. Run \`npm run docs\`.`);
    rmSync(FOLDER, { recursive: true, force: true });
    cpSync(draft, FOLDER, { recursive: true });
  }
  if (undocumented.length > 0) throw new SetupError(`These need a JSDoc sentence:\n${undocumented.join('\n')}`);
});
