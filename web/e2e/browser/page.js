// Runs inside the page, with `scope` set to the text given to Within. A function throws a
// sentence while the page is not ready for it, and the driver tries again.
const tidy = (text) => (text || "").replace(/\s+/g, " ").trim();
const all = (selector) => [...document.querySelectorAll(selector)];
const shown = (el) => el.checkVisibility({ visibilityProperty: true });

function nameOf(el) {
  if (el.ariaLabel) return tidy(el.ariaLabel);
  if (el.labels?.length) return tidy(el.labels[0].innerText);
  return tidy(el.innerText || el.value || el.title);
}

// How far up from el the scope's text is, as the size of the smallest container that has both.
function distance(el) {
  if (!scope) return 0;
  const containers = "li, tr, article, section, fieldset, form, details, nav, header, main";
  for (let box = el.closest(containers); box; box = box.parentElement.closest(containers)) {
    const text = tidy(box.innerText);
    if (text.includes(scope)) return text.length;
    if (box.matches("li, tr, article")) break;
  }
  return Infinity;
}

// A whole name beats the first words of one, and the main content beats the navigation.
function find(selector, name) {
  const rank = (el) => [distance(el), nameOf(el) === name ? 0 : 1, el.closest("main") ? 0 : 1];
  const order = (a, b) => rank(a).map((value, i) => value - rank(b)[i]).find(Boolean) || 0;
  const offered = all(selector).filter((el) => shown(el) && !el.disabled && distance(el) < Infinity);
  const [best] = offered.filter((el) => `${nameOf(el)} `.startsWith(`${name} `)).sort(order);
  if (!best) throw `not among ${JSON.stringify(offered.map(nameOf))}`;
  return best;
}

function reach(el) {
  el.scrollIntoView({ block: "center", behavior: "instant" });
  const box = el.getClientRects()[0];
  const point = { X: box.x + box.width / 2, Y: box.y + box.height / 2 };
  const top = document.elementFromPoint(point.X, point.Y);
  if (!el.contains(top)) throw `covered by ${top?.outerHTML.slice(0, 120)}`;
  return point;
}

function changed(el) {
  for (const type of ["input", "change"]) el.dispatchEvent(new Event(type, { bubbles: true }));
}

const field = (label) => find("input, textarea, select", label);
const click = (name) => reach(find("a[href], button, summary, input[type=submit]", name));
const href = (name) => find("a[href]", name).href;
const value = (label) => field(label).value;
const text = () => document.body.innerText;
const focused = () => nameOf(document.activeElement);

function tick(label) {
  const box = find("input[type=checkbox], input[type=radio]", label);
  return { ...reach(box), Checked: box.checked };
}

// Reports whether the value is still to be typed. Pickers take no typed text, so they are set.
function fill(label, value) {
  const el = find("textarea, input:not([type=checkbox], [type=radio], [readonly])", label);
  el.focus();
  el.select();
  if (value && !["date", "color", "time", "datetime-local"].includes(el.type)) return true;
  el.value = value;
  changed(el);
  return false;
}

function select(label, choice) {
  const el = find("select", label);
  const options = [...el.options];
  const option = options.find((o) => tidy(o.text) === choice) || options.find((o) => o.value === choice);
  if (!option) throw `not among ${JSON.stringify(options.map((o) => o.text))}`;
  el.focus();
  option.selected = true;
  changed(el);
  return true;
}

function waitText(wanted) {
  if (!tidy(text()).includes(tidy(wanted))) throw "not on the page";
  return true;
}

function waitGone(unwanted) {
  if (tidy(text()).includes(tidy(unwanted))) throw "still on the page";
  return true;
}

function idle() {
  if (document.readyState !== "complete" || document.fonts.status !== "loaded") throw "still loading";
  if (all(".htmx-request, .htmx-swapping, .htmx-settling").length) throw "htmx is still at work";
  return true;
}

function qrCode() {
  const el = all("img, [role=img]").find((el) => shown(el) && (el.ariaLabel || el.alt || "").startsWith("QR code"));
  if (!el) throw "no image is named QR code";
  reach(el);
  const { x, y, width, height } = el.getBoundingClientRect();
  return { x: x + scrollX, y: y + scrollY, width, height, scale: 2 };
}

function overflow() {
  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth <= clientWidth) return "";
  const culprit = all("body *").findLast((el) => el.getBoundingClientRect().right > clientWidth + 1);
  return `${scrollWidth} pixels wide in a window of ${clientWidth}: ${culprit?.outerHTML.slice(0, 200)}`;
}
