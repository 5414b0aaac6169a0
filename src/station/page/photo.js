// Handing a photo to the station. A phone's is far larger than a record needs.

import { call } from "./api.js";

const LARGEST_AS_TAKEN_BYTES = 1_500_000;
const LONGEST_SIDE = 2000;

/** @param {File} file */
async function shrunk(file) {
  const picture = await createImageBitmap(file).catch(() => {
    throw new Error("That photo is damaged or cut off, or is not a picture. Take it again.");
  });
  if (file.size <= LARGEST_AS_TAKEN_BYTES && ["image/jpeg", "image/png"].includes(file.type)) return file;
  const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
  const canvas = new OffscreenCanvas(Math.ceil(picture.width * scale), Math.ceil(picture.height * scale));
  canvas.getContext("2d")?.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/jpeg", quality: 0.85 });
}

/**
 * Gives the name by which an answer can refer to it. If it fails, the input is emptied.
 * @param {HTMLInputElement} input
 * @returns {Promise<?string>}
 */
export async function upload(input) {
  const [file] = input.files ?? [];
  try {
    return file ? (await call("photos", await shrunk(file))).photo : null;
  } catch (error) {
    input.value = "";
    throw error;
  }
}
