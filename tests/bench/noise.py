"""The noise backends against G'MIC's random-phase synthesis, whole process against whole process.

Both write an uncompressed 4096x4096 image from the same OpenArena texture, analysis included.
"""
import pathlib
import subprocess
import tempfile
import time
import zipfile

from PIL import Image

UNTILE = str(pathlib.Path(__file__).resolve().parents[2] / "build/bin/untile")
PACK = "/usr/share/games/openarena/baseoa/pak4-textures.pk3"
SIDE = 4096
BACKENDS = ("wavelet-noise", "gabor-noise")


def seconds(*command, runs=3):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run([str(word) for word in command], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def compare_speed(exemplar, folder):
    out = folder / "out.tif"
    peer = seconds("gmic", exemplar, "syntexturize", f"{SIDE},{SIDE}", "cut", "0,255",
                   "output", f"{out},uchar,none", runs=1)
    peer_start = seconds("gmic", exemplar)
    our_start = seconds(UNTILE, "--version")
    print(f"start-up: gmic {peer_start:.2f} s, untile {our_start:.2f} s")
    print(f"{'gmic syntexturize':28}{peer:6.2f} s {SIDE**2 / peer / 1e6:6.1f} Mtexel/s")
    for backend in BACKENDS:
        for label, threads in (("one thread", ["--threads", 1]), ("all threads", [])):
            ours = seconds(UNTILE, "synth", exemplar, "-o", out, "--size", f"{SIDE}x{SIDE}",
                           "--backend", backend, "--compression", "none", *threads, runs=2)
            print(f"{backend + ', ' + label:28}{ours:6.2f} s {SIDE**2 / ours / 1e6:6.1f} Mtexel/s "
                  f"{peer / ours:5.1f} times G'MIC, "
                  f"{(peer - peer_start) / (ours - our_start):5.1f} without the start-ups")


def time_fits(image, folder):
    for side in (256, 512, 2048):
        image.resize((side, side), Image.LANCZOS).save(folder / "fit.tif")
        for backend in BACKENDS:
            took = seconds(UNTILE, "fit", folder / "fit.tif", "--backend", backend,
                           "-o", folder / "model.toml", runs=1)
            print(f"fit {backend}, {side}x{side}: {took:.2f} s")


def main():
    with tempfile.TemporaryDirectory() as name, zipfile.ZipFile(PACK) as pack:
        folder = pathlib.Path(name)
        image = Image.open(pack.open("textures/base_floor/dirt.jpg")).convert("RGB")
        image.save(folder / "dirt.png")
        compare_speed(folder / "dirt.png", folder)
        time_fits(image, folder)


if __name__ == "__main__":
    main()
