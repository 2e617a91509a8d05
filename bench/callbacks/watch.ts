/** Stands in for a Bangle.js on a Pico. It runs before the bundle, so the build knows as little of it as of a watch's firmware. */

/** Each is a built-in that does next to nothing, so that the stand-in adds no interpreted time. */
const IDLE_METHODS =
  "on removeListener setUI loadWidgets drawWidgets showLauncher buzz beep setOptions setLocked setPollInterval " +
  "setLCDMode setLCDTimeout setLCDPower setLCDBrightness setCompassPower setHRMPower setGPSPower isLocked isCharging";

export const WATCH = `
var theScreen = Graphics.createArrayBuffer(176, 176, 1, { msb: true });
theScreen.flip = isNaN.bind(null, 0);
theScreen.theme = { fg: 1, bg: 0, fg2: 1, bg2: 0, fgH: 0, bgH: 1, dark: true };
var theWatch = {
  isLCDOn: isNaN,
  appRect: { x: 0, y: 24, w: 176, h: 152, x2: 175, y2: 175 },
  getAccel: Object.bind(null, { x: 0.1, y: -0.2, z: -0.97, mag: 1, diff: 0.01 })
};
"${IDLE_METHODS}".split(" ").forEach(function (name) { theWatch[name] = theScreen.flip; });
`.replace(/\n/g, "");

/** For the app's first line. The build refuses these names on a Pico unless the app declares them. */
export const WATCH_NAMES =
  "var g = global.theScreen, Bangle = global.theWatch, BTN2 = B4, BTN3 = B5, BTN4 = B13, BTN5 = B14;";

export const needsWatch = (source: string): boolean =>
  /\b(Bangle|g)\./.test(source) && !/\bg\s*=[^=]/.test(source);
