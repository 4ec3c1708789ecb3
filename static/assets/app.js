(() => {
"use strict";
const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const on = (type, listener) => document.addEventListener(type, listener);
Object.assign(htmx.config, {
allowEval: false,
allowScriptTags: false,
includeIndicatorStyles: false,
historyCacheSize: 0,
refreshOnHistoryMiss: true,
attributesToSettle: [],
timeout: 30000,
});
function announce(text) {
const region = one("#live");
region.replaceChildren(Object.assign(document.createElement("p"), { textContent: text }));
}
const { offline, signedOut, failed, copyBlocked, copied } = one("#trouble").dataset;
function warn(text) {
one("#trouble-sign-in").hidden = text !== signedOut;
one("#trouble-text").textContent = text;
one("#trouble").hidden = !text;
}
function reconnected() {
if (one("#trouble-text").textContent === offline) warn("");
}
on("htmx:sendError", () => warn(offline));
on("htmx:timeout", () => warn(offline));
addEventListener("offline", () => warn(offline));
addEventListener("online", reconnected);
on("htmx:beforeSwap", ({ detail }) => {
const { status, responseText } = detail.xhr;
if (status < 400) return detail.requestConfig.verb === "get" ? reconnected() : warn("");
if (status === 401) return warn(signedOut);
const html = /html/.test(detail.xhr.getResponseHeader("Content-Type")) && responseText;
const selects = detail.requestConfig.elt.closest("[hx-select]");
if (html && status < 500 && (!/^\s*<!doctype/i.test(html) || (status === 422 && selects))) {
detail.shouldSwap = true;
detail.isError = false;
return;
}
const page = new DOMParser().parseFromString(html || "", "text/html");
const message = one("[data-problem]", page) || one("h1 + p", page) || one("h1", page);
warn(message?.textContent.trim() || failed);
});
const boxes = (name) => all("[data-select]").filter((box) => box.name === name && !box.disabled);
function countSelected() {
for (const master of all("[data-select-all]")) {
const group = boxes(master.dataset.selectAll);
const count = group.filter((box) => box.checked).length;
master.checked = count > 0 && count === group.length;
master.indeterminate = count > 0 && count < group.length;
const bar = master.closest("[data-bulk]");
if (!bar) continue;
bar.dataset.selected = count;
one("[data-selected-count]", bar).textContent = count ? `${count} selected` : "";
}
}
on("change", ({ target }) => {
if (target.matches("[data-select-all]")) {
for (const box of boxes(target.dataset.selectAll)) box.checked = target.checked;
}
countSelected();
});
on("input", ({ target }) => {
const value = target.dataset.namesOption;
if (value === undefined || !target.value.trim()) return;
for (const option of all("[data-named-options] option")) {
if (option.value === value) option.textContent = target.value;
}
});
for (const select of all("[data-local-zone]")) {
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if ([...select.options].some((option) => option.value === zone)) select.value = zone;
}
async function copy(button) {
const source = document.getElementById(button.dataset.copy);
source.select?.();
try {
await navigator.clipboard.writeText(source.value ?? source.textContent);
} catch {
if (!document.execCommand("copy")) return warn(copyBlocked);
}
const label = one("span", button);
button.dataset.label ??= label.textContent;
label.textContent = copied;
announce(copied);
setTimeout(() => (label.textContent = button.dataset.label), 2000);
}
on("click", ({ target }) => {
const copier = target.closest("[data-copy]");
if (copier) copy(copier);
if (target.closest("[data-print]")) print();
if (target.closest("[data-dismiss]")) warn("");
});
on("submit", (event) => {
const form = event.target;
if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
if (form.hasAttribute("data-busy")) return event.preventDefault();
if (!navigator.onLine && !/^(localhost|127\.|\[::1\])/.test(location.hostname)) {
event.preventDefault();
return warn(offline);
}
form.setAttribute("data-busy", "");
setTimeout(() => form.removeAttribute("data-busy"), 15000);
});
addEventListener("pageshow", () => {
for (const form of all("[data-busy]")) form.removeAttribute("data-busy");
countSelected();
});
const typing = "textarea, select, [contenteditable], input:not([type=checkbox], [type=radio])";
on("keydown", (event) => {
const { key, target } = event;
if (event.ctrlKey || event.metaKey || event.altKey || target.matches(typing)) return;
if (target !== document.body && !target.closest("main")) return;
const row = target.closest("[data-row]");
const rows = all("[data-row]");
if (rows.length && (key === "j" || key === "k")) {
event.preventDefault();
return rows[row ? rows.indexOf(row) + (key === "j" ? 1 : -1) : 0]?.focus();
}
const control = row && !event.repeat && all("[data-key]", row).find((el) => el.dataset.key === key);
if (!control) return;
event.preventDefault();
if (control.matches(typing)) return control.focus();
control.click();
if (control.matches("summary")) one("textarea, input:not([type=hidden])", control.parentNode)?.focus();
});
on("htmx:beforeRequest", ({ detail }) => {
const row = detail.elt.closest("[data-row]");
if (!row || detail.requestConfig.verb === "get") return;
const rows = all("[data-row]");
const at = rows.indexOf(row);
const others = [...rows.slice(at + 1), ...rows.slice(0, at).reverse()];
detail.xhr.addEventListener("loadend", () => moveOn(detail.xhr, row, at, others));
});
function moveOn(xhr, row, at, others) {
countSelected();
if (row.isConnected || document.activeElement !== document.body) return;
const same = all("[data-row]")[at];
const next = xhr.status >= 400 ? same : others.find((other) => other.isConnected);
(next || same || one("main")).focus();
}
on("htmx:load", ({ target }) => {
const find = (selector) => (target.matches(selector) ? target : one(selector, target));
(find("[data-error-summary]") || find("[aria-invalid]"))?.focus();
const news = find("[data-announce]");
if (news && target !== document.body) announce(news.dataset.announce || news.textContent);
countSelected();
});
matchMedia("(min-width: 1024px)").addEventListener("change", () => {
if (HTMLElement.prototype.hidePopover) one(".sidebar:popover-open")?.hidePopover();
});
})();
