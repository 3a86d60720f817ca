import shutil
import sys

import numpy as np
import pytest
import xarray as xr
from scipy.io import loadmat

import wecfarm
from tests.support import programs
from wecfarm import InputError
from wecfarm.io.swan.bottom import read_bottom
from wecfarm.io.swan.deck import Frame, Request, read_deck
from wecfarm.io.swan.output import read_output
from wecfarm.site.file import read_site

MAP = np.arange(1.0, 13).reshape(3, 4)  # from the south
FRAME = Frame(100, 200, 0, 10, 20, 4, 3)


@pytest.fixture
def santander_inputs(data):
    folder = data / "santander" / "swan"
    return [
        f"bathymetry.path={folder / 'santander.bot'}",
        f"waves.path={folder / 'states.csv'}",
        "crs=EPSG:25830",
        "landing=[431888,4814779]",
        "output=made.nc",
    ]


@pytest.mark.slow
def test_the_twelve_runs_reproduce_the_site(data, santander, santander_inputs):
    site = read_site(wecfarm.build_site([*santander_inputs, f"swan.folder={data / 'santander/swan'}"]))
    assert np.abs(site.power - santander.power).max() < 0.02
    assert np.array_equal(site.state_hs_m[11], np.nan_to_num(loadmat(data / "santander/swan/state_12.mat")["Hsig"]))


@pytest.mark.slow
def test_the_omnidirectional_flux_is_about_seven_percent_more(data, santander, santander_inputs):
    site = read_site(
        wecfarm.build_site([*santander_inputs, f"swan.folder={data / 'santander/swan'}", "waves.flux=omnidirectional"])
    )
    deep = santander.depth > 15
    assert site.power[deep].mean() / santander.power[deep].mean() == pytest.approx(1.07, abs=0.015)


def test_the_tutorial_reads_alike_as_table_mat_and_headed_block(data):
    folder = data / "swan" / "snl_tutorial"
    deck = read_deck(folder / "INPUT")
    table, matlab = (read_output(folder / name, deck.outputs[name]) for name in ("SWANOUT.DAT", "SWANOUT.mat"))
    block = read_output(folder / "SWANOUTBlock.DAT", Request(False, None, 0, ()))
    assert np.array_equal(table.points[..., 0], table.fields["x"]) and np.array_equal(
        table.points[..., 1], table.fields["y"]
    )
    assert np.abs(matlab.fields["hs"] - table.fields["hs"]).max() < 1e-5
    assert np.abs(block.fields["hs"] - table.fields["hs"]).max() <= 0.00501
    assert block.fields["tp"] == pytest.approx(9.6)
    assert table.fields["hs"][42, 41] < 0.5 < table.fields["hs"][58, 41]  # behind the first obstacle, and beside it


def test_the_plane_slopes_table_is_named_by_its_deck(data):
    folder = data / "swan" / "refraction"
    fields = read_output(folder / "a11ref01.tab", read_deck(folder / "a11refr.swn").outputs["a11ref01.tab"]).fields
    assert (fields["hs"][-2], fields["direction"][0], fields["depth"][0]) == (2.402, 120, 20) and np.isnan(
        fields["hs"][-1]
    )
    assert set(np.loadtxt(folder / "a11refr.loc")[:, 1] // 40) <= set(fields["dist"] // 40)


@pytest.mark.parametrize(
    ("layout", "written"),
    [
        (1, MAP[::-1]),
        (2, MAP[::-1].reshape(2, 6)),
        (3, MAP),
        (4, MAP.reshape(6, 2)),
        (5, MAP.T),
        (6, MAP.T.reshape(1, 12)),
    ],
)
def test_bare_blocks_in_each_layout(tmp_path, layout, written):
    np.savetxt("out.blk", np.vstack([written, 2 * written, -written]), fmt="%.4E", delimiter=" ")
    fields = read_output(tmp_path / "out.blk", Request(False, FRAME, layout, ("HS", "TRANSP"))).fields
    assert np.array_equal([fields["hs"], fields["transport_x"], fields["transport_y"]], [MAP, 2 * MAP, -MAP])


def test_netcdf_output(tmp_path):
    """A synthetic file with SWAN's names."""
    dims = ("time", "y", "x")
    xr.Dataset(
        {"hs": (dims, MAP[None]), "tmm10": (dims, 2 * MAP[None])}, {"x": [100.0, 110, 120, 130], "y": [200.0, 220, 240]}
    ).to_netcdf("out.nc")
    output = read_output(tmp_path / "out.nc", Request(False, None, 0, ()))
    assert np.array_equal(output.fields["te"], 2 * MAP) and np.array_equal(output.points, FRAME.points())


@pytest.mark.parametrize("name", ["SWANOUT.DAT", "SWANOUT.mat", "SWANOUTBlock.DAT"])
def test_cut_off_output_is_named(data, tmp_path, name):
    folder = data / "swan" / "snl_tutorial"
    (tmp_path / name).write_bytes((folder / name).read_bytes()[:100_000])
    with pytest.raises(InputError, match=f"{name}.*cut off"):
        read_output(tmp_path / name, read_deck(folder / "INPUT").outputs.get(name, Request(False, None, 0, ())))


def test_output_of_another_climate_or_without_a_layout_is_refused(data, santander_inputs, tmp_path):
    (tmp_path / "one.csv").write_text("state,hs,tp,direction,weight\nstate_01,3,8,300,1\n")
    with pytest.raises(InputError, match=r"runs Hs = 0\.92 m"):
        wecfarm.build_site([*santander_inputs, "waves.path=one.csv", f"swan.folder={data / 'santander/swan'}"])
    shutil.copy(data / "santander/swan/state_01.mat", tmp_path)
    with pytest.raises(InputError, match=r"swan\.layout"):
        wecfarm.build_site([*santander_inputs, "waves.path=one.csv", "swan.folder=."])


def test_written_decks_say_what_the_real_ones_say(data, santander_inputs):
    folder = wecfarm.build_site([*santander_inputs, "swan.folder=decks", "swan.mode=write", "waves.sides=[N,W,E]"])
    ours = read_deck(folder / "state_07.swn")
    real = read_deck(data / "santander/swan/state_07.swn")
    assert (ours.frames, ours.outputs, ours.boundary_hs_m) == (real.frames, real.outputs, real.boundary_hs_m)
    assert np.array_equal(read_bottom(ours), read_bottom(real))
    with pytest.raises(InputError, match="other content"):
        wecfarm.build_site([*santander_inputs, "swan.folder=decks", "swan.mode=write"])


@pytest.mark.slow
def test_an_executable_runs_on_ray(data, santander, santander_inputs, tmp_path):
    """In place of SWAN, a program that answers each deck with the real run's output."""
    program = tmp_path / "swan.exe"
    program.write_text(
        f"#!{sys.executable}\nimport re, shutil\nassert open('bottom.bot').read()\n"
        f"shutil.copy({str(data / 'santander/swan')!r} + '/' + re.search(r'state_\\d+.mat', "
        "open('INPUT').read())[0], '.')\n"
    )
    program.chmod(0o755)
    command = (
        "site",
        *santander_inputs,
        "swan.folder=runs",
        "swan.executable=./swan.exe",
        "runner.dashboard=false",
        "waves.nesting=false",
        "overwrite=true",
    )
    programs.wecfarm(*command)
    assert np.abs(read_site("made.nc").power - santander.power).max() < 0.02
    (tmp_path / "runs" / "state_03.mat").unlink()
    program.write_text("#!/bin/sh\necho 'Severe error: no licence' > Errfile\n")
    assert (
        "state_03 failed: RuntimeError: exit code 0, no state_03.mat: Severe error"
        in programs.wecfarm(*command, "runner=serial", code=1).stderr
    )
