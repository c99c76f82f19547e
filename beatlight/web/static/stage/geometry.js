// Boxes on the screen, and the view that turns the room's metres into the screen's pixels.
//
// A point is [x, y]. In the room y is up, and on the screen it is down. A box is in pixels.

export const middleOf = (box) => [box.left + box.width / 2, box.top + box.height / 2];

export const midpoint = ([[x1, y1], [x2, y2]]) => [(x1 + x2) / 2, (y1 + y2) / 2];

export function boxAround([x, y], width, height) {
  return { left: x - width / 2, top: y - height / 2, width, height };
}

// Returns the box that has these two corners, grown to `least` pixels each way if it is smaller.
export function boxBetween(corners, least = 0) {
  const [[x1, y1], [x2, y2]] = corners;
  return boxAround(midpoint(corners), Math.max(Math.abs(x2 - x1), least), Math.max(Math.abs(y2 - y1), least));
}

export function inset(box, across, down = across) {
  return boxAround(middleOf(box), Math.max(box.width - 2 * across, 1), Math.max(box.height - 2 * down, 1));
}

export function isInside([x, y], { left, top, width, height }) {
  return left <= x && x <= left + width && top <= y && y <= top + height;
}

// Cuts a box in two, and gives the lower part this height.
export function splitOff(box, height) {
  const upper = { ...box, height: box.height - height };
  return [upper, { ...box, top: box.top + upper.height, height }];
}

// Cuts a box into equal cells, row by row.
export function cells(box, count, columns) {
  const [width, height] = [box.width / columns, box.height / Math.ceil(count / columns)];
  return Array.from({ length: count }, (_, index) => ({
    left: box.left + width * (index % columns),
    top: box.top + height * Math.floor(index / columns),
    width,
    height,
  }));
}

// Returns a view in which all these points of the room fit the box, which is at least `leastM` wide.
export function viewOf(points, box, leastM) {
  const along = (axis) => (points.length ? points.map((point) => point[axis]) : [0]);
  const corners = [Math.min, Math.max].map((extreme) => [extreme(...along(0)), extreme(...along(1))]);
  const [widthM, heightM] = [0, 1].map((axis) => corners[1][axis] - corners[0][axis]);
  const scale = Math.min(box.width / Math.max(widthM, leastM), box.height / heightM);
  const [[roomX, roomY], [screenX, screenY]] = [midpoint(corners), middleOf(box)];
  return {
    scale, // pixels to a metre
    toScreen: ([x, y]) => [screenX + (x - roomX) * scale, screenY - (y - roomY) * scale],
    toRoom: ([x, y]) => [roomX + (x - screenX) / scale, roomY - (y - screenY) / scale],
  };
}
