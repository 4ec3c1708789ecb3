// Puts a merge field into the wording that was last being typed.
(() => {
  const wordings = [...document.querySelectorAll("[data-merges]")];
  let last = wordings.at(-1);
  for (const wording of wordings) wording.addEventListener("focus", () => (last = wording));
  for (const button of document.querySelectorAll("[data-field]")) {
    button.addEventListener("click", () => {
      last.setRangeText(button.dataset.field, last.selectionStart, last.selectionEnd, "end");
      last.focus();
      last.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }
})();
