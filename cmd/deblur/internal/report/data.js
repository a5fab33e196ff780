// The pictures' numbers, as gallery.go and layer.go lay them out. A place is [plane, row, column] in the results' frame.

const [PLANE, ROW, COLUMN] = [0, 1, 2];
const MISSING = -(2 ** 31);

const gallery = JSON.parse(document.getElementById("gallery").textContent);
const panels = [gallery.pictures, gallery.uncertainty, gallery.coarse ?? [], gallery.maps ?? []].flat();
const [observation, mean] = panels;

const clamp = (x, least, most) => Math.max(least, Math.min(most, x));

// decode replaces a layer's codes with its values, in multiples of its step.
async function decode(layer, base) {
  const text = atob(layer.codes);
  const packed = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const unpacked = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(unpacked).arrayBuffer());
  const multiples = new Int32Array(layer.shape.reduce((a, b) => a * b, layer.channels));
  for (let at = 0, next = 0, last = 0; at < multiples.length; at++) {
    let code = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = bytes[next++];
      code += (byte & 127) * weight;
    }
    if (code > 0) last += code % 2 ? (code - 1) / 2 : -code / 2;
    multiples[at] = code > 0 ? last + (base?.multiples[at] ?? 0) : MISSING;
  }
  const [planes, rows, columns] = layer.shape;
  Object.assign(layer, {
    multiples,
    codes: null,
    step: 10 ** layer.exponent,
    block: layer.cell.map((cell, axis) => cell * layer.bin[axis]), // the frame's pixels under one value
    binned: layer.averaged || layer.bin.some((side) => side > 1),
    strides: [rows * columns, columns, 1],
    channelStride: planes * rows * columns,
  });
}

async function decodeAll() {
  await Promise.all(panels.map((panel) => decode(panel)));
  await Promise.all([gallery.lower, gallery.upper].map((end) => decode(end, mean)));
}

function valueAt(layer, channel, index) {
  const multiple = layer.multiples[channel * layer.channelStride + index];
  return multiple === MISSING ? NaN : multiple * layer.step;
}

// offsetOf returns how far along the values a place on one axis lies.
const offsetOf = (layer, place, axis) => Math.floor(place[axis] / layer.block[axis]) * layer.strides[axis];

// valuesAt returns a value for each channel.
function valuesAt(layer, place) {
  const index = offsetOf(layer, place, PLANE) + offsetOf(layer, place, ROW) + offsetOf(layer, place, COLUMN);
  return Array.from({ length: layer.channels }, (_, channel) => valueAt(layer, channel, index));
}

// shareOf returns the function that takes a value to its brightness, from 0 to 1.
function shareOf({ Range: [black, white], Softening: softening }) {
  if (white <= black) return (x) => x - black + 0.5;
  if (!softening) return (x) => (x - black) / (white - black);
  const depth = Math.asinh((white - black) / softening);
  return (x) => Math.asinh((x - black) / softening) / depth;
}

// shadesOf returns 256 colours of a palette, as red, green and blue in turn.
function shadesOf(palette) {
  return new Uint8ClampedArray(3 * 256).map((_, at) => {
    const place = (Math.floor(at / 3) / 255) * (palette.length - 1);
    const k = Math.min(Math.floor(place), palette.length - 2);
    return palette[k][at % 3] + (place - k) * (palette[k + 1][at % 3] - palette[k][at % 3]);
  });
}

// paint returns a canvas of a panel's values along two axes, from an offset on the third. Missing ones are transparent.
function paint(panel, stretch, across, down, offset) {
  const [width, height] = [panel.shape[across], panel.shape[down]];
  const picture = new ImageData(width, height);
  const share = shareOf(stretch);
  const shades = shadesOf(panel.palette);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const index = offset + y * panel.strides[down] + x * panel.strides[across];
      let shade = 0;
      picture.data[at + 3] = 255;
      for (let c = 0; c < 3; c++) {
        if (c < panel.channels) shade = Math.round(255 * clamp(share(valueAt(panel, c, index)), 0, 1));
        if (Number.isNaN(shade)) picture.data[at + 3] = 0;
        else picture.data[at + c] = shades[3 * shade + c];
      }
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(picture, 0, 0);
  return canvas;
}
