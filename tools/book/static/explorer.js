// Moves an explorer's picture along one slider at a time, from stored frames. A slider's frames
// are fetched when the reader first takes hold of it.

const FILM_MS = 4500;

function bringToLife(explorer) {
  const image = explorer.querySelector("img");
  const description = image.alt;
  let wanted, stop;

  const sliders = [...explorer.querySelectorAll(".slider")].map((row) => {
    const input = row.querySelector("input");
    return { row, input, frames: JSON.parse(input.dataset.frames) };
  });

  function fetched(frame) {
    frame.image ??= Object.assign(new Image(), { src: `${explorer.dataset.folder}/${frame.file}` });
    return frame.image;
  }

  function label({ row, input, frames }) {
    const { reading } = frames[input.value];
    row.querySelector(".reading").textContent = input.ariaValueText = reading;
  }

  // The last picture stays until the next has come, and one that comes too late is not shown.
  async function show(slider) {
    for (const other of sliders) {
      if (other !== slider) other.input.value = other.input.defaultValue;
      label(other);
    }
    const frame = (wanted = slider.frames[slider.input.value]);
    slider.input.ariaValueText += `. ${frame.caption}`;
    await fetched(frame).decode();
    if (frame !== wanted) return;
    image.src = frame.image.src;
    image.alt = `${description} ${frame.caption}`;
  }

  function play(slider, button) {
    const { input, frames } = slider;
    const last = frames.length - 1;
    const timer = setInterval(() => {
      if (input.valueAsNumber === last) return stop();
      if (!fetched(frames[input.valueAsNumber + 1]).complete) return;
      input.stepUp();
      show(slider);
    }, Math.min(FILM_MS / last, 250));
    const name = (word) => {
      button.ariaLabel = button.ariaLabel.replace(button.textContent, word);
      button.textContent = word;
    };
    stop = () => {
      stop = clearInterval(timer);
      name("Play");
    };
    name("Pause");
    if (input.valueAsNumber === last) input.value = 0;
    show(slider);
  }

  for (const slider of sliders) {
    const { row, input, frames } = slider;
    const button = row.querySelector("button");
    for (const event of ["pointerdown", "focusin"])
      row.addEventListener(event, () => frames.forEach(fetched));
    input.addEventListener("input", () => {
      stop?.();
      show(slider);
    });
    button?.addEventListener("click", () => {
      const pausing = button.textContent === "Pause";
      stop?.();
      if (!pausing) play(slider, button);
    });
    label(slider);
  }
}

document.querySelectorAll(".explorer").forEach(bringToLife);
