// Passkeys. A form with data-passkey="create" or "get" fetches its options from data-prompt, asks the device, and posts the answer.
// It stays hidden in a browser that cannot do that.
(() => {
  "use strict";
  const bytes = (text) => Uint8Array.from(atob(text.replace(/-/g, "+").replace(/_/g, "/")), (c) => c.charCodeAt(0));
  const text = (buffer) => btoa(String.fromCharCode(...new Uint8Array(buffer))).replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");

  // Newer browsers convert to and from JSON themselves, but older phones do not.
  function decode(options) {
    const publicKey = { ...options, challenge: bytes(options.challenge) };
    if (options.user) publicKey.user = { ...options.user, id: bytes(options.user.id) };
    if (options.excludeCredentials) publicKey.excludeCredentials = options.excludeCredentials.map((c) => ({ ...c, id: bytes(c.id) }));
    return { publicKey };
  }

  function encode(credential) {
    const response = { transports: credential.response.getTransports?.() };
    for (const name of ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"]) {
      if (credential.response[name]) response[name] = text(credential.response[name]);
    }
    return JSON.stringify({ id: credential.id, rawId: text(credential.rawId), type: credential.type, response });
  }

  async function answer(form) {
    const reply = await fetch(form.dataset.prompt, { method: "POST" });
    // If we were refused, the form goes without an answer, and the page that comes back says why.
    if (!reply.ok || reply.redirected) return;
    const { ticket, options } = await reply.json();
    const credential = await navigator.credentials[form.dataset.passkey](decode(options));
    form.elements.ticket.value = ticket;
    form.elements.credential.value = encode(credential);
  }

  if (!window.PublicKeyCredential) return;
  for (const form of document.querySelectorAll("[data-passkey]")) {
    const problem = form.querySelector("[role=alert]");
    form.closest("[hidden]").hidden = false;
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      problem.textContent = "";
      try {
        await answer(form);
        form.submit();
      } catch (error) {
        problem.textContent = error.name === "InvalidStateError" ? problem.dataset.already : problem.dataset.failed;
      }
    });
  }
})();
