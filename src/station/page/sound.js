// The chime of a prompt, and the alarm.

/** @type {AudioContext | undefined} */
let speaker;

// A browser is mute until the page has been touched, and Safari until a touch has resumed the sound.
for (const touch of ["click", "keydown"]) {
  addEventListener(touch, () => (speaker ??= new AudioContext()).resume(), { capture: true });
}

/** @param {number[]} pitchesHz */
export function chime(pitchesHz) {
  if (!speaker) return;
  for (const [place, frequency] of pitchesHz.entries()) {
    const [tone, volume] = [new OscillatorNode(speaker, { frequency }), new GainNode(speaker)];
    const startS = speaker.currentTime + 0.18 * place;
    volume.gain.setValueAtTime(0.4, startS).exponentialRampToValueAtTime(0.001, startS + 0.5);
    tone.connect(volume).connect(speaker.destination);
    tone.onended = () => volume.disconnect();
    tone.start(startS);
    tone.stop(startS + 0.5);
  }
}
