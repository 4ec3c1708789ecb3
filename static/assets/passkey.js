(() => {
"use strict";
const bytes = (text) => Uint8Array.from(atob(text.replace(/-/g, "+").replace(/_/g, "/")), (c) => c.charCodeAt(0));
const text = (buffer) => btoa(String.fromCharCode(...new Uint8Array(buffer))).replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");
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
