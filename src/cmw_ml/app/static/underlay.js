// An image of the drawing under the plan. It stays in this tab: it is no part of the state, so no request carries it.

const [MOST_PIXELS, FIRST_WIDTH_M] = [2400, 12];
export let image = JSON.parse(sessionStorage.getItem("underlay"));

export function setImage(next) {
  image = next;
  try {
    sessionStorage.setItem("underlay", JSON.stringify(image));
  } catch {
    sessionStorage.removeItem("underlay"); // It is shown, but too large to outlive a reload.
  }
}

export async function openImage(file) {
  const bitmap = await createImageBitmap(file);
  const shrink = Math.min(1, MOST_PIXELS / Math.max(bitmap.width, bitmap.height));
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [bitmap.width * shrink, bitmap.height * shrink];
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  const height = (FIRST_WIDTH_M * bitmap.height) / bitmap.width;
  setImage({ source: canvas.toDataURL("image/jpeg", 0.85), x: 0, y: 0, width: FIRST_WIDTH_M, height });
}

// The point `origin` of the image goes to the plan's origin.
export function scaleImage(origin, factor) {
  const [x, y] = [(image.x - origin[0]) * factor, (image.y - origin[1]) * factor];
  setImage({ ...image, x, y, width: image.width * factor, height: image.height * factor });
}
