"""An explorer on the page is the notebook's, and never shows another setting."""

import io

import numpy as np
from lesson_tools import cells_of, run_all
from PIL import Image, ImageFilter
from playwright.sync_api import expect

# What the page shows, and the kernel's markup as the same browser writes it.
SHOWN = """box => {
    const part = (name) => box.querySelector(`.geoinv-${name}`);
    const seen = (name) => getComputedStyle(part(name)).visibility == "visible";
    const marks = part("marks").shadowRoot?.querySelector("svg");
    return {
        marks: seen("marks") && marks?.outerHTML || "",
        readout: seen("readout") ? part("readout").innerHTML : "",
        problem: part("problem > div").innerHTML,
    };
}"""
REWRITTEN = """markup => {
    const holder = Object.assign(document.createElement("div"), {innerHTML: markup});
    return holder.querySelector("svg")?.outerHTML ?? holder.innerHTML;
}"""
PHONE = {
    "viewport": {"width": 390, "height": 800},
    "has_touch": True,
    "is_mobile": True,
}


def in_kernel(site, number):
    (drawn,) = site.drawn[site.lessons[number]]
    _, (explorer,) = run_all(cells_of(site.lessons[number])[: drawn.cell + 1])
    return drawn, explorer


def set_both(box, explorer, setting):
    """Move the page's controls and the kernel's widgets, as a user would."""
    box.get_by_role("button", name="Reset").click()
    explorer.reset_button.click()
    for name, stop in setting.items():
        control = explorer.controls[name]
        if control.kind == "button":
            for _ in range(stop):
                box.get_by_role("button", name=control.label).click()
                explorer.inputs[name].click()
            continue
        explorer.inputs[name].index = stop
        text = control.stops[stop][0]
        if control.kind == "menu":
            box.get_by_role("combobox", name=control.label).select_option(label=text)
        else:
            type_value(box, control.label, text)
    box.page.wait_for_function(
        "box => !box.dataset.state?.startsWith('no-')", arg=box.element_handle()
    )


def type_value(box, label, text):
    field = box.get_by_role("textbox", name=f"type a value for {label}")
    field.fill(text)
    field.press("Enter")


def assert_same_words(box, explorer):
    shown = box.evaluate(SHOWN)
    for part in ("readout", "problem"):
        assert shown[part] == box.page.evaluate(
            REWRITTEN, getattr(explorer, part).value
        )


def assert_same_pixels(box, explorer):
    """Against Matplotlib's own rendering, once both are blurred alike."""
    layer = box.locator(".geoinv-marks")
    seen = Image.open(io.BytesIO(layer.screenshot())).convert("RGB")
    wanted = explorer.frames.picture().pixels.resize(
        seen.size, Image.Resampling.LANCZOS
    )
    seen, wanted = (
        np.asarray(image.filter(ImageFilter.GaussianBlur(4)), dtype=int)
        for image in (seen, wanted)
    )
    assert np.abs(seen - wanted).max() < 30


def test_sampled_settings_show_what_the_kernel_shows(site, open_page):
    drawn, explorer = in_kernel(site, "08")
    box = open_page("08").get_by_role("group", name=explorer.title)
    for control in explorer.controls.values():
        if control.stops:
            slider = box.get_by_role("slider", name=control.label, exact=True)
            text = control.stops[control.start][0]
            expect(slider).to_have_attribute("aria-valuetext", text)
    assert_same_words(box, explorer)
    assert_same_pixels(box, explorer)
    expect(box.get_by_role("img", name=explorer.frames.background.alt)).to_be_visible()
    rng = np.random.default_rng(0)
    settings = [{n: kept[end] for n, kept in drawn.grid.items()} for end in (0, -1)]
    settings += [
        {name: int(rng.choice(kept)) for name, kept in drawn.grid.items()}
        for _ in range(4)
    ]
    for setting in settings:
        set_both(box, explorer, setting)
        assert_same_words(box, explorer)
        svg = box.page.evaluate(REWRITTEN, explorer.svg.decode())
        assert box.evaluate(SHOWN)["marks"] == svg
    assert_same_pixels(box, explorer)


def test_new_legends_whole_frames_warnings_and_errors(site, open_page):
    _, explorer = in_kernel(site, "99")
    box = open_page("99").get_by_role("group", name="Awkward <b>&</b> {{ odd }}")
    expect(box.get_by_role("option").first).to_have_text("<plain>")
    for way, height in [(1, 1), (2, 0), (1, 2), (2, 2), (0, 1)]:
        set_both(box, explorer, {"way": way, "height": height})
        assert_same_words(box, explorer)
        assert box.locator("b, i").count() == 0
        if (way, height) == (1, 2):
            expect(box).to_contain_text("Too <i>high</i>.")
            expect(box.locator(".geoinv-picture > img")).to_be_hidden()
            continue
        assert_same_pixels(box, explorer)
        source = box.locator(".geoinv-picture > img").get_attribute("src")
        stored = Image.open(site.folder / "notebooks" / source)
        assert stored.tobytes() == explorer.frames.background.pixels.tobytes()


def test_the_settings_of_the_lessons_instructions_can_be_had(open_page):
    box = open_page("08").locator(".geoinv-explorer")
    wanted = {
        "truncation k": ["1", "8", "9", "14", "25", "26", "40"],
        "noise σ": ["0 mGal", "0.1 mGal", "0.5 mGal"],
        "depth h": ["1 km", "4 km"],
    }
    for label, texts in wanted.items():
        slider = box.get_by_role("slider", name=label, exact=True)
        for text in texts:
            type_value(box, label, text)
            expect(slider).to_have_attribute("aria-valuetext", text)
    expect(box.locator(".geoinv-typed")).to_be_empty()
    expect(box).to_contain_text("of 40")
    type_value(box, "depth h", "9,5")
    expect(box).to_contain_text("The nearest stop to 9,5 is 4 km.")
    type_value(box, "depth h", "deep")
    expect(box).to_contain_text("“deep” is not a number.")
    expect(box).to_contain_text("The slider runs from 1 km to 4 km.")
    depth = box.get_by_role("slider", name="depth h", exact=True)
    type_value(box, "depth h", "1 m")
    expect(box).to_contain_text("Type the value in km.")
    expect(depth).to_have_attribute("aria-valuetext", "4 km")
    type_value(box, "noise σ", "10**-1")
    noise = box.get_by_role("slider", name="noise σ", exact=True)
    expect(noise).to_have_attribute("aria-valuetext", "0.1 mGal")
    expect(box.locator(".geoinv-typed")).to_be_empty()


def test_a_slow_or_failed_fetch_leaves_no_other_frame_on_show(open_page):
    page = open_page("08")
    box, held = page.locator(".geoinv-explorer"), []
    page.route("**/*.bin", lambda route: held.append(route))
    opening, gone = box.evaluate(SHOWN), {"marks": "", "readout": "", "problem": ""}
    type_value(box, "depth h", "4")
    type_value(box, "noise σ", "0.5")
    assert box.evaluate(SHOWN) == gone
    expect(box).to_contain_text("Fetching the picture")
    for route in list(held):  # The frames of other settings come, but too late.
        if route.request.url.endswith("line-0-12-23.bin"):
            route.fulfill(status=404)
        else:
            route.continue_()
    expect(box).to_contain_text("could not be fetched. The server answered 404.")
    assert box.evaluate(SHOWN) == gone
    page.unroute("**/*.bin")
    box.get_by_role("button", name="Try again").click()
    expect(box.locator(".geoinv-readout")).to_be_visible()
    expect(box).not_to_contain_text("could not be fetched")
    assert box.evaluate(SHOWN)["readout"] not in ("", opening["readout"])


def test_the_keyboard_reaches_every_control_and_every_stop(site, open_page):
    (drawn,) = site.drawn[site.lessons["08"]]
    page = open_page("08")
    box = page.locator(".geoinv-explorer")
    box.get_by_role("button", name="New noise").focus()
    page.keyboard.press("Enter")
    expect(box).to_contain_text("draw 2 of")
    page.keyboard.press("Tab")
    page.keyboard.press("Space")  # Reset
    expect(box).to_contain_text("draw 1 of")
    for name, control in drawn.controls.items():
        if control.stops:
            page.keyboard.press("Tab")
            visited = []
            for key in ["Home", *["ArrowRight"] * (len(drawn.grid[name]) - 1)]:
                page.keyboard.press(key)
                visited.append(page.evaluate("document.activeElement.valueAsNumber"))
            assert visited == drawn.grid[name]
            page.keyboard.press("Tab")


def test_a_finger_drags_a_slider(open_page):
    page = open_page("08", **PHONE)
    box = page.locator(".geoinv-explorer")
    slider = box.get_by_role("slider", name="truncation k", exact=True)
    slider.evaluate("e => e.scrollIntoView({block: 'center', behavior: 'instant'})")
    track, before = slider.bounding_box(), box.evaluate(SHOWN)["readout"]
    assert track["width"] > 300 and track["height"] >= 24
    touch = page.context.new_cdp_session(page)
    for step, share in enumerate(np.linspace(15 / 39, 1, 8)):
        point = {"x": track["x"] + share * track["width"], "y": track["y"] + 15}
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    # The picture follows before the finger is lifted.
    expect(slider).to_have_attribute("aria-valuetext", "40")
    expect(box.locator(".geoinv-readout")).to_be_visible()
    assert box.evaluate(SHOWN)["readout"] != before
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    box.get_by_role("button", name="Reset").tap()
    expect(slider).to_have_attribute("aria-valuetext", "16")
