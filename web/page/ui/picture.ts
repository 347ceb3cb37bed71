// Output in Netpbm's plain formats, P1 to P3, as a picture.

/** The most pixels on a side. */
const MAX_SIDE = 2048;

/** Pixels that are yet to be written are clear. Text that starts otherwise is no picture. */
export function readPicture(text: string): ImageData | null {
  const format = /^P([123])\s/.exec(text)?.[1];
  if (format === undefined) return null;
  const body = text.slice(2).replace(/#.*/g, "");
  const header = (format === "1" ? /^\s+(\d+)\s+(\d+)\s/ : /^\s+(\d+)\s+(\d+)\s+(\d+)\s/).exec(body);
  const [width = 0, height = 0, white = 1] = header?.slice(1).map(Number) ?? [];
  if (!header || Math.min(width, height, white) < 1 || Math.max(width, height) > MAX_SIDE) return null;

  const picture = new ImageData(width, height);
  const channels = format === "3" ? 3 : 1;
  let count = 0;
  for (const [sample] of body.slice(header[0].length).matchAll(format === "1" ? /\S/g : /\S+/g)) {
    const start = 4 * Math.floor(count / channels);
    const level = Number(sample) / white;
    if (start >= picture.data.length || Number.isNaN(level)) break;
    picture.data.fill(255 * (format === "1" ? 1 - level : level), start + (count % channels), start + 3);
    picture.data[start + 3] = 255;
    count++;
  }
  return picture;
}
