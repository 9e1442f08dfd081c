"""The files of a result folder."""

FORMAT = 2

SUMMARY = "summary.json"
CASE = "case.yaml"
HISTORY = "history.csv"
TRACTION = "traction.csv"
LIFE = "life.json"
SENSITIVITY = "sensitivity.json"
LOG = "log.txt"
SERIES = "series.pvd"
FRAMES = "frames"
CHECKPOINT = "checkpoint.npz"
LOCK = ".lock"

STATES = ("mount", "run", "peak")  # each is a .vtu file, and a table along the belt
PICTURES = ("mount.png", "run.png", "report.html")


def field_file(state: str) -> str:
    return f"{state}.vtu"


def lap_file(state: str) -> str:
    return f"{state}-lap.csv"


def pulleys_file(state: str) -> str:
    return f"{state}-pulleys.vtu"


def frame_file(part: str, frame: int) -> str:
    return f"{FRAMES}/{part}-{frame:04d}.vtu"


OWN_FILES = (
    SUMMARY,
    CASE,
    HISTORY,
    TRACTION,
    LIFE,
    SENSITIVITY,
    LOG,
    SERIES,
    CHECKPOINT,
    *map(field_file, STATES),
    *map(lap_file, STATES),
    *map(pulleys_file, STATES),
    *PICTURES,
)
