import shutil

from fembelt import open_results
from fembelt.views.source import saved_state


def test_a_state_is_read_once_until_its_file_is_replaced(steady, tmp_path):
    folder = shutil.copytree(steady.folder, tmp_path / "results")
    first = saved_state(open_results(folder), "run").field
    assert saved_state(open_results(folder), "run").field is first
    (folder / "mount.vtu").replace(folder / "run.vtu")
    again = saved_state(open_results(folder), "run").field
    assert again.point_data["von_mises"].max() < first.point_data["von_mises"].max()
