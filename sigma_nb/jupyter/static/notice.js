// Tells the kernel's state, and keeps the keys, for the standard widgets that share a box with this one.

function render({ el, watch }) {
  const kernel = watch();
  const releaseKeys = keepKeys(() => el.parentElement);
  const listening = new AbortController();
  const onGesture = ({ target }) => el.parentElement?.contains(target) && kernel.ask();
  for (const gesture of ["pointerup", "keyup", "change"]) {
    document.addEventListener(gesture, onGesture, { capture: true, signal: listening.signal });
  }
  el.classList.add("sigma-notice");
  el.append(kernel.element);
  return () => {
    listening.abort();
    releaseKeys();
    kernel.stop();
  };
}

export default () => liveWidget(render);
