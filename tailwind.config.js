// Every colour has a light and a dark value, so pages never need a `dark:` class.
// Text colours reach 4.5:1 on ground, surface, sunken and their own soft tint; edge reaches 3:1.
const palette = {
  ground: ["#f8f6f1", "#121513"],
  surface: ["#ffffff", "#1b1f1c"],
  sunken: ["#f1eee6", "#262b27"],
  line: ["#e5e0d5", "#303631"],
  edge: ["#8a877c", "#757e76"],
  ink: ["#1c211e", "#eeede7"],
  muted: ["#5e625b", "#a6aca3"],
  accent: ["#1f5c45", "#86cfab"],
  "accent-strong": ["#164634", "#a5dfc2"],
  "accent-soft": ["#e4f0e8", "#1c3329"],
  "on-accent": ["#ffffff", "#0e2018"],
  waiting: ["#80500a", "#ecc070"],
  "waiting-soft": ["#fcf0d6", "#382c14"],
  danger: ["#a92a20", "#f5a097"],
  "danger-soft": ["#fcebe8", "#3d201d"],
  info: ["#24557f", "#9cc5ea"],
  "info-soft": ["#e7f0f8", "#1b2c3b"],
};

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)).join(" ");
const tokens = (value) => Object.fromEntries(Object.keys(palette).map(value));
const scheme = (index) => tokens((name) => [`--${name}`, channels(palette[name][index])]);

module.exports = {
  content: {
    relative: true,
    files: ["./views/**/*.templ", "./views/**/*.go", "!./views/**/*_templ.go", "!./views/**/*_test.go"],
  },
  // Opacity variables would double the size of each colour rule; `bg-ink/50` still works.
  corePlugins: { container: false, textOpacity: false, backgroundOpacity: false, borderOpacity: false, divideOpacity: false },
  theme: {
    colors: {
      transparent: "transparent",
      current: "currentColor",
      inherit: "inherit",
      white: "#fff",
      black: "#000",
      forest: "#1f5c45",
      ...tokens((name) => [name, `rgb(var(--${name}) / <alpha-value>)`]),
    },
    fontFamily: {
      sans: ["Figtree", "system-ui", "sans-serif"],
      mono: ["ui-monospace", "SFMono-Regular", "Menlo", "Consolas", "monospace"],
    },
    extend: {
      borderColor: { DEFAULT: "rgb(var(--line))" },
      fontSize: { body: ["0.9375rem", "1.5rem"], title: ["1.75rem", "2.125rem"] },
      boxShadow: {
        card: "0 1px 2px rgb(40 32 16 / 0.04)",
        raised: "0 1px 2px rgb(40 32 16 / 0.05), 0 12px 28px -12px rgb(40 32 16 / 0.18)",
      },
    },
  },
  plugins: [
    ({ addBase }) =>
      addBase({
        ":root": { colorScheme: "light", ...scheme(0) },
        "@media screen and (prefers-color-scheme: dark)": { ":root": { colorScheme: "dark", ...scheme(1) } },
      }),
  ],
};
