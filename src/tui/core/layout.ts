/**
 * How screens share out their lines. Keys need this as much as drawing does, to know a page.
 *
 * @module
 */
import { clamp } from "../../stats/summary.ts";

/** The characters that a screen may fill. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

const LEAST_SIZE: Size = { width: 48, height: 13 };

/** Whether there is only room to ask for more. */
export function isTooSmall({ width, height }: Size): boolean {
  return width < LEAST_SIZE.width || height < LEAST_SIZE.height;
}

/** Whether there is room for panels side by side. */
export function isWide({ width }: Size): boolean {
  return width >= 110;
}

/** The lines between the header and the two lines of the footer. */
export function bodyHeight({ height }: Size): number {
  return Math.max(height, LEAST_SIZE.height) - 3;
}

/** The most lines that a dialog shows under its title. */
export function dialogHeight(size: Size): number {
  return bodyHeight(size) - 1;
}

/** A list under a line of headings, and a panel below it. */
export interface BodyLayout {
  readonly list: number;
  readonly panel: number;
}

/** Gives the panel `share` of the body's lines, within limits, and the list the rest. */
export function bodyLayout(size: Size, share: number, least: number, most: number): BodyLayout {
  const panel = clamp(Math.round(bodyHeight(size) * share), least, most);
  return { list: bodyHeight(size) - 1 - panel, panel };
}
