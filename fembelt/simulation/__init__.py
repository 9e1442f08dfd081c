"""One job, from its case to its results: in memory, or in a folder."""

from fembelt.simulation.folder_job import simulate, trace_traction
from fembelt.simulation.memory_job import solve

__all__ = ["simulate", "solve", "trace_traction"]
