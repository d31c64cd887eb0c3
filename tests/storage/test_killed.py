import subprocess
import sys

import hyperwidgets as hw

# It stops with the header and one column on disk, and waits there to be killed.
SAVER = """
import sys
import numpy as np
import hyperwidgets as hw

write_array = np.lib.format.write_array

def stall_at_the_last(file, array, **options):
    if array.dtype == bool:
        print("halfway", flush=True)
        sys.stdin.read()
    write_array(file, array, **options)

np.lib.format.write_array = stall_at_the_last
data = {"wide": np.ones((29, 10_000)), "last": np.ones(29, bool)}
hw.save(sys.argv[1], hw.HyperbolicTiling(7, 3, 3), data)
"""


def test_killing_the_process_mid_save_leaves_the_old_file(tmp_path):
    path = tmp_path / "work.npz"
    hw.save(path, hw.HyperbolicTiling(7, 3, 2), {"old": range(8)})
    command = [sys.executable, "-c", SAVER, str(path)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as saver:
        said = saver.stdout.readline()
        saver.kill()
        saver.wait()
    assert said == "halfway\n"
    assert max(file.stat().st_size for file in tmp_path.iterdir()) > 10**6
    tiling, data = hw.load(path)
    assert (len(tiling), data["old"].tolist()) == (8, list(range(8)))
