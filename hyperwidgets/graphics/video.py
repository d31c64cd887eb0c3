"""Writing a matplotlib animation as GIF or video."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

import matplotlib as mpl
from matplotlib.animation import AbstractMovieWriter, Animation, FFMpegWriter, PillowWriter

from hyperwidgets.engine.arguments import real_number
from hyperwidgets.engine.files import atomic_write
from hyperwidgets.engine.tasks import progress

_CODECS = {".mp4": "h264", ".mov": "h264", ".mkv": "h264", ".avi": "h264", ".webm": "libvpx-vp9"}
# Players want even sides and subsampled colour.
_PLAYABLE = ["-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p"]


def find_ffmpeg() -> str | None:
    """The ffmpeg of imageio-ffmpeg, or else one on the PATH."""
    try:
        import imageio_ffmpeg

        return shutil.which(imageio_ffmpeg.get_ffmpeg_exe())
    except (ImportError, RuntimeError):
        return shutil.which(mpl.rcParams["animation.ffmpeg_path"])


def save_video(
    animation: Animation,
    frames: int,
    path: str | os.PathLike[str],
    fps: float,
    codec: str | None,
    dpi: float | None,
) -> None:
    """Encode the frames in the format that the suffix names, or leave no file."""
    for name, value in (("fps", fps), ("dpi", 1 if dpi is None else dpi)):
        if real_number(name, value) <= 0:
            raise ValueError(f"{name} must be above 0, not {value}")
    writer = _writer(Path(path), fps, codec)
    with atomic_write(path) as temporary, progress(frames, f"Saving {Path(path).name}") as bar:
        try:
            animation.save(temporary, writer, dpi=dpi, progress_callback=lambda *_: bar.update(1))
        except subprocess.CalledProcessError as error:
            raise RuntimeError(f"ffmpeg could not write {path}: {error.stderr}") from None


def _writer(path: Path, fps: float, codec: str | None) -> AbstractMovieWriter:
    suffix = path.suffix.lower()
    if suffix == ".gif":
        if codec not in (None, "gif"):
            raise ValueError(f"codec={codec!r} does not apply to a GIF; leave it out")
        return _GifWriter(fps)  # type: ignore[arg-type]
    if suffix not in _CODECS:
        raise ValueError(f"path={str(path)!r} must end in .gif, {', '.join(_CODECS)}")
    if (ffmpeg := find_ffmpeg()) is None:
        raise RuntimeError(
            f"Writing {suffix} needs ffmpeg: pip install imageio-ffmpeg, or save a .gif instead"
        )
    codec = _CODECS[suffix] if codec is None else str(codec).strip().lower()
    if codec not in _CODECS.values() and not _has_encoder(ffmpeg, codec):
        raise ValueError(f"codec={codec!r} is not an encoder of ffmpeg; try {_CODECS[suffix]!r}")

    class Writer(FFMpegWriter):
        @classmethod
        def bin_path(cls) -> str:
            return str(ffmpeg)

    return Writer(fps, codec, extra_args=_PLAYABLE)  # type: ignore[arg-type]


def _has_encoder(ffmpeg: str, codec: str) -> bool:
    question = [ffmpeg, "-hide_banner", "-h", f"encoder={codec}"]
    answer = subprocess.run(question, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    return answer.stdout.startswith("Encoder ")


class _GifWriter(PillowWriter):
    grabbed = False

    def grab_frame(self, **savefig_kwargs: object) -> None:
        super().grab_frame(**savefig_kwargs)
        self.grabbed = True

    def finish(self) -> None:
        # With no frame, Pillow's writer would raise an error of its own over the real one.
        if self.grabbed:
            super().finish()
