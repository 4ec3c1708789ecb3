// Builds ../assets, ../fonts and ../icons.json. The output depends only on the lock file, this folder and views/.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";

process.chdir(import.meta.dirname);
const text = (path) => readFileSync(path, "utf8");
const asset = (name, content) => writeFileSync(`../assets/${name}`, content);
const shapes = (svg) => svg.match(/<svg[^>]*>(.*)<\/svg>/s)[1].replace(/\s*\n\s*/g, " ").replace(/>\s+</g, "><").trim();

// The version must be the one that static.URL computes, or a preloaded font is fetched twice.
const version = (content) => createHash("sha256").update(content).digest("hex").slice(0, 10);

function fontFace(subset) {
  const from = "node_modules/@fontsource-variable/figtree";
  const font = readFileSync(`${from}/files/figtree-${subset}-wght-normal.woff2`);
  const name = `figtree-${subset}.woff2`;
  asset(name, font);
  const range = JSON.parse(text(`${from}/unicode.json`))[subset];
  return `@font-face{font-family:Figtree;font-display:swap;font-weight:300 900;src:url(${name}?v=${version(font)}) format("woff2");unicode-range:${range}}`;
}

function tailwind(input) {
  const cli = ["node_modules/tailwindcss/lib/cli.js", "-c", "../../tailwind.config.js", "-i", input, "--minify"];
  const env = { ...process.env, BROWSERSLIST_IGNORE_OLD_DATA: "1" };
  return `${execFileSync(process.execPath, cli, { encoding: "utf8", env, stdio: "pipe" }).trim()}\n`;
}

function styles() {
  asset("app.css", `${fontFace("latin-ext")}${fontFace("latin")}${tailwind("app.css")}`);
  asset("matrix.css", tailwind("matrix.css"));
  asset("card.css", tailwind("card.css"));
}

// The constants of views/ui/icon.go are the one list of icons.
function icons() {
  const sprig = shapes(text("sprig.svg"));
  const names = [...text("../../views/ui/icon.go").matchAll(/IconName = "([a-z0-9-]+)"/g)].map((match) => match[1]);
  const set = names.sort().map((name) => [name, shapes(text(`node_modules/lucide-static/icons/${name}.svg`))]);
  writeFileSync("../icons.json", `${JSON.stringify({ ...Object.fromEntries(set), sprig }, null, 1)}\n`);
  asset(
    "logo.svg",
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-4 -4 40 40"><rect x="-4" y="-4" width="40" height="40" rx="10" fill="#1f5c45"/><g color="#f8f6f1" fill="currentColor">${sprig}</g></svg>\n`,
  );
}

// The fonts of PDFs, by package and file.
const printFonts = {
  "eb-garamond": ["EBGaramond_400Regular", "EBGaramond_400Regular_Italic", "EBGaramond_600SemiBold"],
  figtree: ["Figtree_400Regular", "Figtree_700Bold"],
  "noto-naskh-arabic": ["NotoNaskhArabic_400Regular"],
  "noto-sans-thai-looped": ["NotoSansThaiLooped_400Regular"],
  "noto-serif-devanagari": ["NotoSerifDevanagari_400Regular"],
  "noto-serif-hebrew": ["NotoSerifHebrew_400Regular"],
};

function fonts() {
  for (const [family, files] of Object.entries(printFonts)) {
    for (const file of files) {
      const weight = file.slice(file.indexOf("_") + 1);
      copyFileSync(`node_modules/@expo-google-fonts/${family}/${weight}/${file}.ttf`, `../fonts/${file}.ttf`);
    }
  }
}

function notices() {
  const packages = ["@fontsource-variable/figtree", "htmx.org", "lucide-static", "tailwindcss"];
  const notice = (name, file) => {
    const release = JSON.parse(text(`node_modules/${name}/package.json`)).version;
    return `== ${name} ${release} ==\n\n${text(`node_modules/${name}/${file}`).trim()}\n`;
  };
  const ofFonts = Object.keys(printFonts).map((family) => notice(`@expo-google-fonts/${family}`, "LICENSE_FONT"));
  asset("notices.txt", [...packages.map((name) => notice(name, "LICENSE")), ...ofFonts].join("\n"));
}

mkdirSync("../assets", { recursive: true });
asset("htmx.js", text("node_modules/htmx.org/dist/htmx.min.js"));
for (const script of ["app.js", "fields.js", "passkey.js", "pictures.js"]) {
  asset(script, text(script).replace(/^\s*\/\/.*\n/gm, "").replace(/^\s+/gm, ""));
}
styles();
icons();
fonts();
notices();
