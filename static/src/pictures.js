// Pictures. A file input with data-shrink="2560" has each chosen picture scaled down to that many pixels, and shown as a thumbnail.
// That only saves sending time: whatever this browser cannot draw goes as it is, and the server judges every file.
(() => {
  "use strict";
  const thumbnailSide = 96;
  const svgSide = 1024;
  const compactBytes = 2 << 20;
  const svg = "image/svg+xml";
  const takenAsTheyAre = ["image/jpeg", "image/png", "image/webp"];
  const mayBeTransparent = ["image/png", "image/webp", svg];

  // Browsers turn a photo upright as they decode it. An SVG in an img runs no script and fetches nothing.
  async function decode(file) {
    if (file.type !== svg) return createImageBitmap(file);
    const image = new Image();
    // The content security policy allows data: addresses, but not blob: ones.
    image.src = await new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result);
      reader.onerror = reject;
      reader.readAsDataURL(file);
    });
    await image.decode();
    return image;
  }

  function draw(picture, canvas, side) {
    const scale = side / Math.max(picture.width, picture.height);
    canvas.width = Math.max(1, Math.round(picture.width * scale));
    canvas.height = Math.max(1, Math.round(picture.height * scale));
    const context = canvas.getContext("2d");
    context.imageSmoothingQuality = "high";
    context.drawImage(picture, 0, 0, canvas.width, canvas.height);
    return canvas;
  }

  async function shrink(file, picture, side) {
    const long = Math.max(picture.width, picture.height);
    const taken = takenAsTheyAre.includes(file.type);
    if (taken && long <= side && file.size <= compactBytes) return file;
    const canvas = draw(picture, document.createElement("canvas"), file.type === svg ? svgSide : Math.min(long, side));
    const [type, ending] = mayBeTransparent.includes(file.type) ? ["image/png", ".png"] : ["image/jpeg", ".jpg"];
    const blob = await new Promise((resolve) => canvas.toBlob(resolve, type, 0.85));
    const grew = taken && blob?.size > Math.max(file.size, compactBytes);
    if (!blob || grew) return file;
    return new File([blob], type === file.type ? file.name : file.name.replace(/\.\w+$/, "") + ending, { type });
  }

  // Returns the file to send, and its thumbnail if it is a picture.
  async function prepare(file, side, template) {
    let picture;
    try {
      picture = await decode(file);
      const thumbnail = draw(picture, document.importNode(template.content.firstElementChild), thumbnailSide);
      thumbnail.setAttribute("aria-label", file.name);
      return { file: await shrink(file, picture, side), thumbnail };
    } catch {
      return { file };
    } finally {
      picture?.close?.();
    }
  }

  function enhance(input) {
    const thumbnails = input.parentElement.querySelector("[data-thumbnails]");
    const template = input.parentElement.querySelector("template");
    let choice = null; // the files being worked on
    let submit = null; // sends the form, if that was asked for meanwhile

    input.addEventListener("change", async () => {
      const files = (choice = [...input.files]);
      thumbnails.textContent = thumbnails.dataset.waiting;
      const ready = [];
      // One at a time, since a phone has little memory.
      for (const file of files) ready.push(await prepare(file, Number(input.dataset.shrink), template));
      if (choice !== files) return;
      choice = null;
      thumbnails.replaceChildren(...ready.flatMap(({ thumbnail }) => thumbnail ?? []));
      try {
        const transfer = new DataTransfer();
        for (const { file } of ready) transfer.items.add(file);
        input.files = transfer.files;
      } finally {
        submit?.();
        submit = null;
      }
    });

    input.form.addEventListener("submit", (event) => {
      if (!choice) return;
      event.preventDefault();
      submit = () => input.form.requestSubmit(event.submitter);
    });
  }

  if (!window.createImageBitmap || !HTMLFormElement.prototype.requestSubmit) return;
  for (const input of document.querySelectorAll("[data-shrink]:not([data-enhanced])")) {
    input.setAttribute("data-enhanced", "");
    enhance(input);
  }
})();
