"""The time series that ParaView opens: the belt and its pulleys, in a bounded number of frames."""

from html import escape
from pathlib import Path

from fembelt.results.names import series_part
from fembelt.results.pulley_surfaces import PulleySurfaces
from fembelt.results.state.kept import KeptState
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.store import filenames
from fembelt.results.store.vtu import write_vtu
from fembelt.support.files import write_text

_MOUNT_FRAMES = 12
_START_UP_FRAMES, _START_UP_ANGLE = 24, 6.0  # rad of the driver: most of what changes, changes here
_LATER_FRAMES = 12
_POINTS_OF_A_FRAME, _FEWEST_SHARE = 60_000, 0.25  # a belt whose ribs make its frames larger gets fewer of them
_INDEX = """<?xml version="1.0"?>
<VTKFile type="Collection" version="1.0">
  <Collection>
{}  </Collection>
</VTKFile>
"""

Frame = dict[str, str]  # each part's file


class Series:
    """ParaView's time is the frame's number, since mounting takes no time."""

    def __init__(self, folder: Path, pulleys: PulleySurfaces, frames: list[Frame], placed: dict[str, str]) -> None:
        """`placed` has the file of each pulley in each pose that it has had. It and `frames` are added to."""
        self.folder, self.frames, self._placed, self._pulleys = folder, frames, placed, pulleys

    def add(self, state: KeptState, belt_file: str | None = None) -> int:
        """Append a frame, and return its number. `belt_file` names a file that already holds its belt."""
        number = len(self.frames)
        frame = {"belt": belt_file or filenames.frame_file("belt", number)}
        if belt_file is None:
            write_vtu(self.folder / frame["belt"], state.fields)
        case = self._pulleys.case
        for index, pose in state.poses.items() if self._pulleys else ():
            part, stem = series_part(case, case.pulleys.names[index])
            if (place := " ".join([stem, *(f"{value:z.4f}" for value in pose)])) not in self._placed:
                self._placed[place] = filenames.frame_file(stem, number)
                write_vtu(self.folder / self._placed[place], self._pulleys.mesh({index: pose}))
            frame[part] = self._placed[place]
        self.frames.append(frame)
        self.write_index()
        return number

    def write_index(self) -> None:
        entries = "".join(
            f'    <DataSet timestep="{number}" part="{part}" name="{escape(name)}" file="{file}"/>\n'
            for number, frame in enumerate(self.frames)
            for part, (name, file) in enumerate(frame.items())
        )
        write_text(self.folder / filenames.SERIES, _INDEX.format(entries))


def frames_due(snapshot: Snapshot) -> int:
    """How many frames its stage should have once it has come this far."""
    state, ring = snapshot.state, snapshot.model.ring
    points = ring.repeats * ring.along * ring.sector_nodes
    share = min(1.0, max(_FEWEST_SHARE, _POINTS_OF_A_FRAME / points)) if ring.ribs else 1.0
    if snapshot.stage == "mount":
        return 1 + int(share * _MOUNT_FRAMES * state.progress)
    if snapshot.case.drive.follows_time:
        return int(share * (_START_UP_FRAMES + _LATER_FRAMES) * state.progress)
    start_up = _START_UP_FRAMES * min(1.0, state.angles[0] / _START_UP_ANGLE)
    return int(share * (start_up + _LATER_FRAMES * state.progress))
