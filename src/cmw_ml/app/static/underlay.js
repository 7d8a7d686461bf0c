// An image of the drawing under the plan. It stays in this tab: it is no part of the state, so no request carries it.

const MOST_PIXELS = 2400;
const FIRST_WIDTH_M = 12;
export let image = JSON.parse(sessionStorage.getItem("underlay"));

/** Set the image, or remove it with null, and store it for a reload. */
export function setImage(next) {
  image = next;
  try {
    sessionStorage.setItem("underlay", JSON.stringify(image));
  } catch {
    sessionStorage.removeItem("underlay"); // It is shown, but too large to outlive a reload.
  }
}

/** Set the image from a file. It is reduced to a JPEG on white, and has a default width until it is scaled. */
export async function openImage(file) {
  const bitmap = await createImageBitmap(file);
  const shrink = Math.min(1, MOST_PIXELS / Math.max(bitmap.width, bitmap.height));
  const canvas = document.createElement("canvas");
  canvas.width = bitmap.width * shrink;
  canvas.height = bitmap.height * shrink;
  const pen = canvas.getContext("2d");
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  const height = (FIRST_WIDTH_M * bitmap.height) / bitmap.width;
  setImage({ source: canvas.toDataURL("image/jpeg", 0.85), x: 0, y: 0, width: FIRST_WIDTH_M, height });
}

/** Scale the image by `factor`, and move its point `origin` to the plan's origin. */
export function scaleImage(origin, factor) {
  const x = (image.x - origin[0]) * factor;
  const y = (image.y - origin[1]) * factor;
  setImage({ ...image, x, y, width: image.width * factor, height: image.height * factor });
}
