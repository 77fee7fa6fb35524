/** Okabe and Ito's colours, which the colour-blind can tell apart. */
export const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000000', '#b5a800'];
export const GREY = '#aaaaaa';

/** From low to high, after viridis. The last is darker than there, to show on white. */
export const RAMP = ['#440154', '#3b528b', '#21918c', '#5ec962', '#d4b500'];

/** The colour at a place from 0 to 1 along the ramp. */
export function rampAt(share: number): string {
  const place = share * (RAMP.length - 1);
  const k = Math.min(Math.floor(place), RAMP.length - 2);
  const channel = (at: number): string => {
    const [from, to] = [RAMP[k], RAMP[k + 1]].map((colour) => Number.parseInt(colour.slice(at, at + 2), 16));
    return Math.round(from + (place - k) * (to - from))
      .toString(16)
      .padStart(2, '0');
  };
  return `#${channel(1)}${channel(3)}${channel(5)}`;
}
