// Builds the committed bundle; with --check, fails if it differs from the sources.
import { existsSync, readFileSync } from "node:fs";
import { build } from "esbuild";

const checking = process.argv.includes("--check");
const { outputFiles = [] } = await build({
  absWorkingDir: import.meta.dirname,
  entryPoints: [
    { in: "src/index.ts", out: "views" },
    { in: "src/style.css", out: "views" },
  ],
  outdir: "../hyperwidgets/widgets/static",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  write: !checking,
});

for (const { path, text } of outputFiles) {
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(`${path} is stale: run "npm run build" in js/ and commit the result`);
    process.exitCode = 1;
  }
}
