
// Plays a cue as the Pico's piezo does.

const CUE_NAMES = [
  "None", "A turn soon", "Turn left", "Turn right", "Go ahead", "Off the route", "Arrived",
  "A stop or a waypoint",
];
const NOTE_STEP_MS = 10;

class Buzzer {
  // A browser lets sound begin only from a click.
  enable() {
    this.audio ??= new AudioContext();
  }

  play(pitchAt) {
    const { audio } = this;
    if (audio.currentTime < this.busyUntil) return;
    const tone = new OscillatorNode(audio, { type: "square" });
    const volume = new GainNode(audio, { gain: 0 });
    let time = audio.currentTime;
    for (let ms = 0, hz; (hz = pitchAt(ms)) >= 0; ms += NOTE_STEP_MS, time += NOTE_STEP_MS / 1000) {
      volume.gain.setValueAtTime(hz ? 0.04 : 0, time);
      if (hz) tone.frequency.setValueAtTime(hz, time);
    }
    tone.connect(volume).connect(audio.destination);
    tone.start();
    tone.stop((this.busyUntil = time));
  }
}
