"""Makes a movie of a run: an animated GIF, or with ffmpeg an MP4."""

import argparse
import subprocess
from pathlib import Path

from matplotlib.animation import FFMpegWriter, PillowWriter

from mlarm.picture_command import picture_parser, write_picture
from mlarm.run_file import read_times
from mlarm.snapshot import scene_of

MOST_FRAMES = 300
VIDEOS = (".mp4", ".m4v", ".mov", ".mkv", ".avi", ".flv", ".mpg", ".ts")  # these can hold H.264


def movie_name(out: Path) -> Path:
    suffix = out.suffix.lower()
    if suffix != ".gif" and suffix not in VIDEOS:
        raise ValueError(f"{out}: a movie's name must end in .gif or .mp4")
    if suffix in VIDEOS and not FFMpegWriter.isAvailable():
        raise ValueError(f"{out}: ffmpeg is not installed. Name a .gif, or install it for an .mp4")
    return out


def write(options: argparse.Namespace, out: Path) -> None:
    is_gif = out.suffix.lower() == ".gif"
    stride = -(-len(read_times(options.run)) // MOST_FRAMES)
    scene = scene_of(options.run, slice(None, None, stride))
    scene.figure.draw_without_rendering()
    scene.figure.set_layout_engine("none")  # it would take most of each frame's time
    writer = PillowWriter(fps=15) if is_gif else FFMpegWriter(fps=15, codec="h264")
    try:
        with writer.saving(scene.figure, str(out.absolute()), dpi=80):
            for frame in range(len(scene.run.time)):
                scene.show(frame)
                writer.grab_frame()
    except subprocess.CalledProcessError as error:
        raise OSError(f"ffmpeg failed: {str(error.stderr).strip()}") from error


if __name__ == "__main__":
    write_picture(picture_parser(__doc__, ".gif"), write, movie_name)
