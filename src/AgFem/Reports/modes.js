// Animates a view of a natural mode: an elastic one by its shape, and a scalar one by its colours.

const FRAMES_IN_CYCLE = 24,
  FRAME_MILLISECONDS = 60;
const vibration = { phase: 1, frame: 0, timer: 0, isOn: !matchMedia("(prefers-reduced-motion)").matches };
const isMode = shows => shows.startsWith("mode");

// Called for each view that is shown. All modes swing equally far.
function vibrate() {
  clearTimeout(vibration.timer);
  Object.assign(vibration, { phase: 1, frame: 0 });
  const [{ scene, shows }] = panels;
  if (!isMode(shows)) {
    // Other views are of the first mode.
    if (scene.motion && scene.fields.mode1) scene.motion = [..."xyz"].map(a => reals(scene.fields[a], scene.count));
    return;
  }
  if (scene.motion) {
    const factor = largestMotion / (scene.fields[shows].max || 1);
    scene.motion = [..."xyz"].map(axis => reals(scene.fields[`${shows}-${axis}`], scene.count).map(x => factor * x));
  }
  if (vibration.isOn) vibration.timer = setTimeout(swing, FRAME_MILLISECONDS);
}

function swing() {
  const [{ scene, paint }] = panels;
  vibration.phase = Math.cos((2 * Math.PI * ++vibration.frame) / FRAMES_IN_CYCLE);
  if (!scene.motion) paint.levels = paint.values.map(value => paint.levelOf(vibration.phase * value));
  draw(1);
  vibration.timer = setTimeout(swing, FRAME_MILLISECONDS);
}

function addAnimationSwitch(footer) {
  const label = add(footer, "label");
  const onchange = event => {
    vibration.isOn = event.target.checked;
    show(shown);
  };
  add(label, "input", { id: "animate", type: "checkbox", checked: vibration.isOn, onchange });
  label.append("Animate");
}
