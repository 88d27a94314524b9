"""Explorers as the browser paints them, near the kernel or behind a slow line."""

import asyncio
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace

from course_files import NOTEBOOKS, read

RECORD = """image => {
    window.painted = [];
    const mine = window.painted;
    let last;
    const look = now => {
        if (image.complete && image.currentSrc !== last) {
            last = image.currentSrc;
            mine.push(now);
        }
        if (mine === window.painted) requestAnimationFrame(look);
    };
    look(performance.now());
}"""
# A mouse reports at every refresh of the screen. Playwright's waits for the page after each move.
SWEEP = """async (track, [box, span]) => {
    for (let start = performance.now(), share = 0; share < 1; ) {
        await new Promise(requestAnimationFrame);
        share = Math.min((performance.now() - start) / span, 1);
        const at = {clientX: box.x + share * box.width, clientY: box.y};
        track.dispatchEvent(new MouseEvent('mousemove', {...at, buttons: 1, bubbles: true}));
    }
}"""


def place_of(name, code):
    cells = read(NOTEBOOKS / name).cells
    return next(i for i, x in enumerate(cells) if x.cell_type == "code" and code in x.source)


def paintings(cell, action):
    """When each new picture was painted, in seconds from the start of `action`, and its length."""
    cell.locator("img.widget-image").evaluate(RECORD)
    action()
    start, *painted, end = cell.page.evaluate("[...painted, performance.now()]")
    return [(when - start) / 1000 for when in painted], (end - start) / 1000


def take_hold(slider):
    slider.locator(".noUi-handle").hover()
    slider.page.mouse.down()


def drag_across(slider, seconds):
    """From one end to the other, at an even pace."""
    track = slider.locator(".noUi-target")
    box = track.bounding_box()
    track.evaluate(SWEEP, [box, 1000 * seconds])
    slider.page.mouse.move(box["x"] + box["width"], box["y"])
    slider.page.mouse.up()


@contextmanager
def behind_a_relay(server, round_trip):
    """The same server, through a relay on loopback that delays each way by half the round trip."""
    loop = asyncio.new_event_loop()

    async def carry(reader, writer):
        queue = asyncio.Queue()

        async def deliver():
            while (item := await queue.get())[1]:
                await asyncio.sleep(item[0] - loop.time())
                writer.write(item[1])
            writer.close()

        delivery = asyncio.create_task(deliver())
        with suppress(ConnectionError):
            while data := await reader.read(2**20):
                queue.put_nowait((loop.time() + round_trip / 2, data))
        queue.put_nowait((0, b""))
        await delivery

    async def connect(reader, writer):
        far = await asyncio.open_connection("127.0.0.1", int(server.address.rpartition(":")[2]))
        await asyncio.gather(carry(reader, far[1]), carry(far[0], writer))

    threading.Thread(target=loop.run_forever, daemon=True).start()
    starting = asyncio.start_server(connect, "127.0.0.1", 0)
    relay = asyncio.run_coroutine_threadsafe(starting, loop).result()
    try:
        yield replace(server, address=f"http://127.0.0.1:{relay.sockets[0].getsockname()[1]}")
    finally:
        loop.call_soon_threadsafe(relay.close)
