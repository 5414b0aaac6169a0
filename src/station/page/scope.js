// One receiver's spectrum, waterfall and level.

import { make } from "./dom.js";

const [WIDTH, HEIGHT, HISTORY] = [512, 170, 120];
const [TOP_DBFS, BOTTOM_DBFS] = [0, -110];

/** @param {number} dbfs */
const share = (dbfs) => Math.min(1, Math.max(0, (dbfs - BOTTOM_DBFS) / (TOP_DBFS - BOTTOM_DBFS)));

export class Scope {
  /** @param {string} name */
  constructor(name) {
    this.spectrum = make("canvas", { width: WIDTH, height: HEIGHT, role: "img", ariaLabel: `Spectrum of ${name}` });
    this.waterfall = make("canvas", { width: WIDTH, height: HISTORY, role: "img", ariaLabel: `Waterfall of ${name}` });
    this.ends = [make("span"), make("span")];
    this.meter = make("meter", { min: -60, max: 0, high: -3, optimum: -30, ariaLabel: `Peak level of ${name}` });
    this.level = make("span");
    this.advice = make("strong");
    const scale = make("div", { className: "scale" }, ...this.ends);
    const words = make("p", {}, this.level, this.advice);
    this.element = make("div", {}, make("h3", {}, name), this.spectrum, this.waterfall, scale, this.meter, words);
    this.line = new ImageData(WIDTH, 1);
    this.centreHz = 0;
  }

  /** @param {import("./types.js").LiveSpectrum} spectrum */
  show(spectrum) {
    const lowHz = spectrum.centre_hz - spectrum.rate_hz / 2;
    this.ends.forEach((end, side) => (end.textContent = `${((lowHz + side * spectrum.rate_hz) / 1e6).toFixed(3)} MHz`));
    this.meter.value = spectrum.peak_dbfs;
    this.level.textContent = `Now ${spectrum.level_dbfs} dBFS, peak ${spectrum.peak_dbfs} dBFS. `;
    this.advice.textContent = spectrum.advice;
    this.advice.className = spectrum.is_clipped ? "fail" : "";
    this.drawSpectrum(spectrum, (hz) => (WIDTH * (hz - lowHz)) / spectrum.rate_hz);
    this.drawWaterfall(spectrum);
  }

  /**
   * @param {import("./types.js").LiveSpectrum} spectrum
   * @param {(hz: number) => number} place
   */
  drawSpectrum(spectrum, place) {
    const pen = this.spectrum.getContext("2d");
    if (!pen) return;
    pen.clearRect(0, 0, WIDTH, HEIGHT);
    pen.font = "bold 17px sans-serif";
    for (const [name, lowHz, highHz] of spectrum.channels) {
      pen.fillStyle = "#ffe98a";
      pen.fillRect(place(lowHz), 0, Math.max(2, place(highHz) - place(lowHz)), HEIGHT);
      pen.fillStyle = "#000";
      pen.fillText(name, Math.min(Math.max(place(lowHz), 50), WIDTH - pen.measureText(name).width), 18);
    }
    pen.font = "15px sans-serif";
    for (const dbfs of [-30, -60, -90]) {
      pen.fillStyle = "#999";
      pen.fillRect(0, HEIGHT * (1 - share(dbfs)), WIDTH, 1);
      pen.fillStyle = "#000";
      pen.fillText(`${dbfs}`, 2, HEIGHT * (1 - share(dbfs)) - 3);
    }
    pen.beginPath();
    spectrum.spectrum_dbfs.forEach((dbfs, bin) => pen.lineTo(bin, HEIGHT * (1 - share(dbfs))));
    pen.strokeStyle = "#003f8a";
    pen.lineWidth = 2;
    pen.stroke();
  }

  /** @param {import("./types.js").LiveSpectrum} spectrum */
  drawWaterfall(spectrum) {
    const pen = this.waterfall.getContext("2d", { willReadFrequently: true });
    if (!pen) return;
    if (spectrum.centre_hz !== this.centreHz) pen.clearRect(0, 0, WIDTH, HISTORY);
    this.centreHz = spectrum.centre_hz;
    const floor = spectrum.spectrum_dbfs.toSorted((a, b) => a - b)[WIDTH / 4];
    spectrum.spectrum_dbfs.forEach((dbfs, bin) => {
      const light = 255 - 5 * (dbfs - floor);
      this.line.data.set([light, light, 90 + 0.65 * light, 255], 4 * bin);
    });
    pen.drawImage(this.waterfall, 0, 1);
    pen.putImageData(this.line, 0, 0);
  }
}
