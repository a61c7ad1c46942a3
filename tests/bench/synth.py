"""`untile synth` against G'MIC's patch-based synthesis, whole process against whole process.

Both start from the same 128x128 OpenArena texture and write uncompressed TIFF. G'MIC makes
1024x1024, since it would need minutes for more.
"""
import os
import pathlib
import subprocess
import tempfile
import time
import zipfile

from PIL import Image

UNTILE = str(pathlib.Path(__file__).resolve().parents[2] / "build/bin/untile")
PACK = "/usr/share/games/openarena/baseoa/pak4-textures.pk3"


def run(*command):
    """Returns seconds, and megabytes of memory at the peak."""
    start = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command])
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def main():
    with tempfile.TemporaryDirectory() as name, zipfile.ZipFile(PACK) as pack:
        exemplar, out = pathlib.Path(name, "rock.png"), pathlib.Path(name, "out.tif")
        image = Image.open(pack.open("textures/proto2/xfloor01.jpg")).convert("RGB")
        image.resize((128, 128), Image.BOX).save(exemplar)
        seconds, _ = run("gmic", "-v", "-1", exemplar, "syntexturize_matchpatch", "1024,1024",
                         "output", f"{out},uchar,none")
        peer = 1024**2 / seconds
        print(f"{'gmic syntexturize_matchpatch, 1024x1024':46}{seconds:6.2f} s "
              f"{peer / 1e6:7.2f} Mtexel/s")
        for backend, side, threads in (("order-independent", 8192, 1),
                                       ("order-independent", 8192, 2),
                                       ("order-independent", 16384, 2),
                                       ("chaos-mosaic", 8192, 2)):
            out.unlink()
            seconds, peak = run(UNTILE, "synth", exemplar, "-o", out, "--size", f"{side}x{side}",
                                "--backend", backend, "--compression", "none", "--threads", threads)
            label = f"{backend}, {side}x{side}, threads: {threads}"
            print(f"{label:46}{seconds:6.2f} s {side**2 / seconds / 1e6:7.2f} Mtexel/s "
                  f"{side**2 / seconds / peer:5.0f} times G'MIC {peak:5.0f} MB")


if __name__ == "__main__":
    main()
