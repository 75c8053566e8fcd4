// Colours for categories and for values.

const INK = "#1f2933";
const MUTED = "#5f6b7a";
const GRID = "#e6e9ed";
const GREY = "#b4bbc4";

const PALETTE = [
  "#3572b8",
  "#f08c22",
  "#2e9e6b",
  "#d9474b",
  "#8b62c4",
  "#35b5cf",
  "#e0b520",
  "#e577b5",
  "#8f5f45",
  "#8ab833",
  "#24427d",
  "#f59f8b",
  "#116b6b",
  "#a12a63",
  "#8aaef0",
  "#b3590b",
  "#6fcfae",
  "#5b3391",
  "#77771f",
  "#c3a0e3",
];
const category = (index) => PALETTE[index % PALETTE.length];

const BLUES = [
  [250, 252, 255],
  [188, 216, 238],
  [96, 165, 212],
  [34, 106, 176],
  [10, 44, 100],
];
const REDS = [
  [250, 252, 255],
  [250, 208, 184],
  [236, 138, 104],
  [196, 60, 58],
  [120, 12, 34],
];

/** Red, green and blue for a strength from -1 (red) through 0 (white) to 1 (blue). */
function shade(strength) {
  const stops = strength < 0 ? REDS : BLUES;
  const along = Math.min(1, Math.abs(strength)) * (stops.length - 1);
  const stop = Math.min(stops.length - 2, Math.floor(along));
  return stops[stop].map((c, i) => Math.round(c + (stops[stop + 1][i] - c) * (along - stop)));
}

const shadeCss = (strength) => `rgb(${shade(strength)})`;
