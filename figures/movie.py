"""Makes a movie of a run: an animated GIF, or with ffmpeg any other kind."""

import argparse
from pathlib import Path

from matplotlib.animation import FFMpegWriter, PillowWriter

from picture_command import picture_parser, write_picture
from run_file import read_run, read_times
from snapshot import Scene

MOST_FRAMES = 300


def write(options: argparse.Namespace, out: Path) -> None:
    is_gif = out.suffix.lower() == ".gif"
    if not is_gif and not FFMpegWriter.isAvailable():
        raise ValueError(f"{out}: only a .gif can be written without ffmpeg")
    stride = -(-len(read_times(options.run)) // MOST_FRAMES)
    scene = Scene(read_run(options.run, slice(None, None, stride)))
    scene.figure.draw_without_rendering()
    scene.figure.set_layout_engine("none")  # it would take most of each frame's time
    writer = PillowWriter(fps=15) if is_gif else FFMpegWriter(fps=15, codec="h264")
    with writer.saving(scene.figure, str(out.absolute()), dpi=80):
        for frame in range(len(scene.run.time)):
            scene.show(frame)
            writer.grab_frame()


if __name__ == "__main__":
    write_picture(picture_parser(__doc__, ".gif"), write)
