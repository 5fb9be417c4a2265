"""What people write in an explorer. Each takes two panels and a slider's value k."""

# A habit is easier to read on one line.
# ruff: noqa: E501

import io
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.patches import Circle
from mpl_toolkits.axes_grid1 import make_axes_locatable
from PIL import Image, ImageChops, ImageFilter

import geoinv_helpers as gi
from geoinv_course.explorers.style import course_style

x = np.linspace(0.1, 1, 20)
z = np.outer(x, x)
NAMES = {"plt": plt, "np": np, "pd": pd, "x": x, "z": z, "Circle": Circle}
NAMES["make_axes_locatable"] = make_axes_locatable

# `a` and `b` are the two panels' axes; a is current, and has limits of its own.
MATPLOTLIB = [
    "a.plot(x, k * x); a.set_xlim(0, k)",
    "a.set_ylim(-k, k); a.plot(x, k * x)",
    "b.plot(x, k**3 * x)",
    "a.plot(x, x); a.set_title(f'k = {k}'); a.set_ylabel(f'{k} km')",
    "b.plot(x, x); b.set(title=rf'$\\mu = 10^{k}$', xlabel=r'$\\|r\\|^2$')",
    "b.semilogy(x, 10 ** (k * x))",
    "b.loglog(x, x**k); b.grid(which='both')",
    "b.plot(x, x); b.set_yscale('log' if k > 2 else 'linear')",
    "b.plot(x, k * x); b.invert_yaxis()",
    "b.plot(x, k * x); b.set_aspect('equal')",
    "b.plot(x, x**k); b.axis('off')",
    "b.plot(x, x); b.set_xticks(np.linspace(0, 1, k + 1)); b.tick_params(rotation=45)",
    "b.plot(x, x); b.set_facecolor(str(1 - k / 10)); b.spines['top'].set_visible(k > 2)",
    "a.plot(x, k * x, label=f'slope {k}'); a.legend(loc='upper left')",
    "a.plot(x, k * x, label=f'slope {k}'); a.figure.legend()",
    "a.clear(); a.plot(x, k * x)",
    "a.plot(x, x); a.cla(); a.bar(['p', 'q', 'r'][:k], range(1, k + 1))",
    "plt.plot(x, k * x); plt.title(f'k = {k}'); plt.show()",
    "plt.sca(b); plt.hist(x**k); plt.xlabel('count'); plt.tight_layout()",
    "plt.gca().plot(x, k * x); plt.xlim(0, k); plt.grid()",
    "plt.plot(x, k * x); plt.suptitle(f'k = {k}')",
    "plt.clf(); plt.plot(x, k * x)",
    "plt.clf(); plt.subplot(2, 1, 1); plt.plot(x**k); plt.subplot(2, 1, 2); plt.plot(x)",
    "b.figure.colorbar(b.contourf(x, x, k * z))",
    "plt.sca(b); plt.contourf(x, x, k * z); plt.colorbar(label='mGal')",
    "plt.sca(b); plt.imshow(z**k); plt.colorbar(); plt.tight_layout()",
    "plt.colorbar(b.pcolormesh(k * z), cax=make_axes_locatable(b).append_axes('right', 0.2))",
    "b.clabel(b.contour(x, x, z, k + 2))",
    "b.scatter(x, x**k, c=x, s=40 * k, alpha=0.5)",
    "b.errorbar(x, x, k * x / 10, fmt='o', capsize=3)",
    "b.fill_between(x, k * x, hatch='//'); b.axhspan(0, k / 4, color='r', alpha=0.3)",
    "b.stem(x, x**k); b.axvline(k / 4)",
    "b.boxplot([x, x**k])",
    "b.quiver(x, x, x, k * x)",
    "b.pie([1, k], autopct='%d')",
    "a.add_patch(Circle((0.5, 2), k / 10)); a.annotate('here', (0.5, k), (0.2, 4), arrowprops={})",
    "a.plot(x, x); a.twinx().plot(x, -k * x, 'r')",
    "a.plot(x, x); a.secondary_xaxis('top', (lambda t: k * t, lambda t: t / k))",
    "a.inset_axes((0.5, 0.5, 0.4, 0.4)).plot(x, x**k)",
    "b.plot(np.arange('2020-01', f'202{k}-06', dtype='datetime64[M]'), np.arange(12 * k + 5))",
    "pd.Series(x**k).plot(ax=b)",
    "b.plot(x, k * x); b.figure.subplots_adjust(left=0.1 * k)",
    "b.plot(x, k * x); b.figure.set_size_inches(10, 2 + k)",
    "k > 2 and b.plot(x, x)",
    "k < 2 and a.set_xlim(5, 6)",
]

# These leave the panels empty, and make a figure of their own.
OWN_FIGURE = [
    "plt.figure(); plt.plot(x, k * x); plt.show()",
    "f, (p, q) = plt.subplots(2, figsize=(5, 4)); p.plot(x**k); q.imshow(z); f.show()",
    "plt.close('all'); plt.plot(x, k * x)",
    "plt.figure(); plt.plot(x, k * x); plt.show(); plt.close()",
    "plt.figure().add_subplot(projection='3d').plot_surface(z, z.T, z**k)",
    "plt.figure(); plt.polar(6 * x, x**k)",
    "plt.matshow(k * z); plt.colorbar()",
    "pd.DataFrame({'p': x**k}).plot()",
]

# `p` and `q` are the panels themselves. Each pair is a backdrop and a function.
MARKS = [
    ("", "p.line(x, k * x, 'estimated'); q.points(x, x**k, 'observed', yerror=0.1)"),
    ("", "p.line(x, 4 * k * x, 'true'); p.text(0.5, k, f'${k} or $5'); p.hline(k)"),
    ("", r"p.text(0.5, k, r'$\sqrt{\mu} = \left(\frac{1}{s_i}\right)$', size=40)"),
    ("", "p.band(x, x, k * x, 'noise'); p.arrow((0, 0), (0.5, k), 'prior')"),
    ("", "p.points(0.5 + x / 20, k + x / 9, 'observed', alpha=0.2, size=30)"),
    ("", "p.line(x, x, 'estimated', f'k = {k}')"),
    ("", "p.line(x, x, 'estimated' if k < 2 else 'other', 'the same words')"),
    ("", "p.line(x, x, 'true'); k > 2 and p.line(x, 2 * x, 'prior')"),
    ("", "p.line(x, x, 'true'); p.title = f'k = {k}'; p.ylim = (0, k)"),
    ("", "p.bars([0, 1][: k - 1 or 1], k, 'matrix')"),
    ("", "q.image(z[: 5 * k], 'p', limits=(0, 1))"),
    ("", "q.image(z, f'unit {k}', limits=(0, k))"),
    ("", "q.image(k * (z - 0.2), 'p', limits=(-1, 1), diverging=k > 2)"),
    ("q.line(20 * x, 20 * x, 'true', lw=9)", "q.image(z**k, 'p', limits=(0, 1))"),
    ("p.axes.grid(lw=4, color='k')", "p.fill([0, 1, 1], [0, 0, k], 'noise', alpha=1)"),
    ("p.axes.twinx().plot(x, x, lw=9)", "p.line(x, k * x, 'estimated', lw=20)"),
    ("p.axes.contourf(x, 5 * x, z)", "p.points(0.5, k, 'estimated', size=20)"),
]

PANELS = (
    gi.Panel("Left", "x (km)", "y (mGal)", xlim=(0, 1), ylim=(0, 5)),
    gi.Panel("Right", "t (s)", "v (m/s)"),
)


def explorer_of(code, backdrop=""):
    """An explorer that runs `code`, opening at k = 1."""

    def draw(p, q, k):
        exec(code, NAMES | {"p": p, "q": q, "k": k})

    def behind(p, q):
        exec(backdrop, NAMES | {"p": p, "q": q})

    return gi.explore("Habit", *PANELS, backdrop=behind, k=gi.controls.k(3, value=1))(
        draw
    )


def saved(figure):
    """What plain `savefig` makes of a figure."""
    buffer = io.BytesIO()
    figure.savefig(buffer, dpi=160, pil_kwargs={"compress_level": 0})
    return Image.open(buffer).convert("RGB")


def difference(first, second, blur=0):
    """The share of pixels that differ plainly."""
    assert first.size == second.size
    a, b = (p.filter(ImageFilter.GaussianBlur(blur)) for p in (first, second))
    bands = ImageChops.difference(a, b).split()
    return np.mean(np.maximum.reduce([np.asarray(band) for band in bands]) > 40)


def whole_figures(code, backdrop):
    """For each k, the marks on a new figure through `savefig`, in the limits of k = 1."""
    panels, pictures = PANELS, {}
    for k in (1, 2, 3):
        with course_style():
            with gi.figure(*panels) as (p, q):
                exec(f"{backdrop}\n{code}", NAMES | {"p": p, "q": q, "k": k})
            pictures[k] = saved(p.axes.figure)
        if k == 1 and "image" not in code:
            limits = {"xlim": q.axes.get_xlim(), "ylim": q.axes.get_ylim()}
            panels = PANELS[0], replace(PANELS[1], **limits)
    return pictures
