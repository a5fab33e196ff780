// The canvases, which all look at the same part of the frame.

const { frame } = gallery;
const isStack = frame[PLANE] > 1;
const spacing = [gallery.aspect, 1, 1];
const extent = frame.map((side, axis) => side * spacing[axis]);

const state = {
  zoom: 1,
  centre: frame.map((side) => side / 2),
  cut: frame.map((side) => Math.floor(side / 2)), // the place that the slices pass through
  stretch: 0,
  split: 0.5,
  pointer: null, // the place under it
};

const stretchOf = (panel) => panel.stretches[state.stretch] ?? panel.stretches[0];

// shapeOf returns a view's width over its height. A sliver gets some room to zoom in.
const shapeOf = (across, down) => clamp(extent[across] / extent[down], 1 / 6, 6);

// A View shows one panel along two axes, or two panels on either side of the split.
class View {
  constructor(canvas, shown, across = COLUMN, down = ROW) {
    Object.assign(this, { canvas, shown, across, down, through: 3 - across - down, slices: new Map() });
    canvas.style.aspectRatio = shapeOf(across, down);
    canvas.tabIndex = 0;
    canvas.role = "img";
    canvas.ariaLabel = shown.map((panel) => panel.title).join(" and ");
  }

  // ruler returns where the frame begins on the canvas along an axis, and the signed size of a pixel, in CSS pixels.
  ruler(axis) {
    const { width, height } = this.canvas.getBoundingClientRect();
    const length = axis === this.across ? width : height;
    const size = state.zoom * spacing[axis] * Math.min(width / extent[this.across], height / extent[this.down]);
    const reach = Math.min(length / size, frame[axis]) / 2;
    const centre = clamp(state.centre[axis], reach, frame[axis] - reach);
    const scale = axis === ROW && axis === this.down && gallery.bottomUp ? -size : size;
    return { origin: length / 2 - centre * scale, scale, centre };
  }

  // pointAt returns where a mouse event lies in the frame, with fractions.
  pointAt({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const point = [...state.cut];
    for (const [axis, distance] of [[this.across, clientX - left], [this.down, clientY - top]]) {
      const { origin, scale } = this.ruler(axis);
      point[axis] = (distance - origin) / scale;
    }
    return point;
  }

  // placeAt returns the pixel under a mouse event, or null outside the frame.
  placeAt(event) {
    const place = this.pointAt(event).map(Math.floor);
    return place.every((at, axis) => at >= 0 && at < frame[axis]) ? place : null;
  }

  // move shifts the picture by so many CSS pixels.
  move(right, down) {
    for (const [axis, distance] of [[this.across, right], [this.down, down]]) {
      const { scale, centre } = this.ruler(axis);
      state.centre[axis] = centre - distance / scale;
    }
  }

  slice(panel) {
    const [stretch, offset] = [stretchOf(panel), offsetOf(panel, state.cut, this.through)];
    let kept = this.slices.get(panel);
    if (kept?.stretch !== stretch || kept.offset !== offset) {
      kept = { stretch, offset, picture: paint(panel, stretch, this.across, this.down, offset) };
      this.slices.set(panel, kept);
    }
    return kept.picture;
  }

  draw() {
    const { width, height, top, bottom } = this.canvas.getBoundingClientRect();
    if (bottom < -innerHeight || top > 2 * innerHeight) return; // scrolling draws it
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    const pen = this.canvas.getContext("2d");
    pen.scale(this.canvas.width / width, this.canvas.height / height);
    const [x, y] = [this.ruler(this.across), this.ruler(this.down)];
    const edges = this.shown.length > 1 ? [0, state.split * width, width] : [0, width];
    this.shown.forEach((panel, k) => {
      const picture = this.slice(panel);
      const [wide, high] = [panel.block[this.across], panel.block[this.down]];
      pen.save();
      clipTo(pen, edges[k], 0, edges[k + 1] - edges[k], height);
      pen.transform(x.scale, 0, 0, y.scale, x.origin, y.origin);
      clipTo(pen, 0, 0, frame[this.across], frame[this.down]); // the last blocks may be partial
      pen.imageSmoothingEnabled = Math.min(wide * x.scale, high * Math.abs(y.scale)) * devicePixelRatio < 1;
      pen.imageSmoothingQuality = "high";
      pen.drawImage(picture, 0, 0, picture.width * wide, picture.height * high);
      pen.restore();
    });
    if (this.shown.length > 1) this.drawGuides(pen, x, y, width, height);
    if (state.pointer?.[this.through] === state.cut[this.through]) this.drawPointer(pen, x, y);
  }

  // drawGuides draws the split, and marks at the edges where the other slices pass.
  drawGuides(pen, x, y, width, height) {
    const mark = 12;
    pen.fillStyle = "#ffc400";
    pen.fillRect(state.split * width - 0.5, 0, 1, height);
    if (!isStack) return;
    const [left, top] = [x.origin + (state.cut[this.across] + 0.5) * x.scale, y.origin + (state.cut[this.down] + 0.5) * y.scale];
    pen.fillStyle = "#00c8e0";
    for (const end of [0, 1]) {
      pen.fillRect(left - 1, end * (height - mark), 2, mark);
      pen.fillRect(end * (width - mark), top - 1, mark, 2);
    }
  }

  drawPointer(pen, x, y) {
    const [wide, high] = [Math.max(x.scale, 5), Math.max(Math.abs(y.scale), 5)];
    const middle = ({ origin, scale }, axis) => origin + (state.pointer[axis] + 0.5) * scale;
    pen.strokeStyle = "#20e060";
    pen.strokeRect(middle(x, this.across) - wide / 2, middle(y, this.down) - high / 2, wide, high);
  }
}

function clipTo(pen, ...rectangle) {
  pen.beginPath();
  pen.rect(...rectangle);
  pen.clip();
}
