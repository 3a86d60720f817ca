"""The interaction solver against direct panel solutions of whole arrays, and against theory."""

import numpy as np
import pytest
from scipy.special import j0

from tests.references import figures_of
from wecfarm import InputError, array_coefficients
from wecfarm.waves.spectrum import group_velocity, wavenumber

ARRAYS = ["small_cylinder_pair", "small_cylinder_five", "uppsala_buoy_line4", "submerged_disc_triangle"]
AROUND = np.arange(0, 360, 5.0)


def array_and_single(case):
    return array_coefficients(**case), array_coefficients(**case | {"positions_m": [[0, 0]]})


def optimal_power(found):
    return (
        np.einsum(
            "pdi,pij,pdj->pd", found.excitation.conj(), np.linalg.inv(found.radiation_damping), found.excitation
        ).real
        / 8
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ARRAYS)
def test_coefficients_relative_to_the_single_body(name):
    """The submerged reference breaks reciprocity by 8% in itself, so matrices are compared by their reciprocal part."""
    direct = figures_of("capytaine")[name]
    array, single = array_and_single(direct["case"])
    bodies, tolerance = len(direct["case"]["positions_m"]), 0.0325 if "disc" in name else 0.0165
    for quantity in ("added_mass", "radiation_damping"):
        matrix, alone = getattr(array, quantity), getattr(single, quantity)
        root = np.sqrt(np.abs(np.tile(np.diagonal(alone, axis1=1, axis2=2), bodies)))
        relative = (matrix + matrix.mT) / 2 / root[:, None] / root[..., None]
        rows, columns = np.triu_indices(matrix.shape[1])
        assert relative[:, rows, columns] == pytest.approx(np.array(direct[quantity]), abs=tolerance)
    relative = array.excitation / np.tile(single.excitation[:, -1:], bodies)
    expected = np.array(direct["excitation_real"]) + 1j * np.array(direct["excitation_imag"])
    assert relative.reshape(len(relative), -1) == pytest.approx(expected, abs=tolerance)
    # This is the coarse meshes' own error.
    assert np.abs(single.excitation[:, -1]) == pytest.approx(np.array(direct["excitation_alone"]), rel=0.06)


@pytest.mark.parametrize("name", ARRAYS[:3])
def test_q_with_passive_damping(name):
    direct = figures_of("capytaine")[name]
    case, direct_q = direct["case"], np.array(direct["q"])
    array, single = array_and_single(case)
    omega = 2 * np.pi / np.array(case["periods_s"])[:, None, None]
    area = np.pi * case["radius_m"] ** 2
    own = 1j * 1025 * area * (9.81 / omega + omega * case["bottom_z_m"])
    damping = np.abs(single.radiation_damping - 1j * omega * single.added_mass + own)

    def power(found):
        identity = np.eye(found.added_mass.shape[1])
        system = found.radiation_damping - 1j * omega * found.added_mass + (own + damping) * identity
        return np.square(np.abs(np.linalg.solve(system, found.excitation.mT))).mean(axis=1)

    assert power(array) / power(single) == pytest.approx(direct_q, abs=0.02)
    assert np.abs(direct_q - 1).max() > 0.02


@pytest.mark.slow
@pytest.mark.parametrize(
    "body",
    [(1.0, 0.0, -1.0, 8.0, ["Surge", "Heave", "Pitch"], 3.0), (12.5, -3.0, -8.0, 34.0, ["Sway", "Heave", "Roll"], 9.0)],
)
def test_reciprocity_and_haskind(body):
    *hull, period = body
    positions = hull[0] * np.array([[0, 0], [2.6, 0.9], [-1.5, 4.0]])
    found = array_coefficients(*hull, positions, [period], AROUND)
    for matrix in (found.added_mass[0], found.radiation_damping[0]):
        assert matrix == pytest.approx(matrix.T, abs=1e-9 * np.abs(matrix).max())
    k = wavenumber(2 * np.pi / period, hull[3])
    haskind = (
        k
        / (4 * 1025 * 9.81 * group_velocity(2 * np.pi / period, k, hull[3]))
        * (found.excitation[0].T @ found.excitation[0].conj())
        / len(AROUND)
    )
    roots = np.sqrt(np.diag(found.radiation_damping[0]))
    assert np.abs((haskind - found.radiation_damping[0]) / roots / roots[:, None]).max() < 1e-3


def test_optimal_q_averages_to_one_and_one_body_takes_a_wavelength_over_two_pi():
    one, three = (
        array_coefficients(1, 0, -1, 8, ["Heave"], positions, [4.0], AROUND)
        for positions in ([[0, 0]], [[0, 0], [3, 0], [1, 7]])
    )
    assert (optimal_power(three) / optimal_power(one)).mean() / 3 == pytest.approx(1, abs=1e-3)
    k = wavenumber(np.pi / 2, 8.0)
    assert optimal_power(one) == pytest.approx(1025 * 9.81 / 2 * group_velocity(np.pi / 2, k, 8.0) / k, rel=1e-6)


@pytest.mark.parametrize(
    ("places", "q"),
    [
        ([(0, 0), (0, 3.8317)], 1.674),
        ([(0, 0), (0, 4.438), (0, -4.438)], 1.988),
        ([(0, 0), (-16.099, 10.970), (-16.099, -10.970), (-9.079, 17.632), (-9.079, -17.632)], 2.777),
    ],
)
def test_point_absorbers(places, q):
    k, places = wavenumber(np.pi / 4, 30.0), np.array(places)
    one, many = (
        array_coefficients(0.25, 0, -0.25, 30, ["Heave"], positions, [8.0], [0]) for positions in ([[0, 0]], places / k)
    )
    waves = np.exp(1j * places[:, 0])
    theory = (waves.conj() @ np.linalg.solve(j0(np.linalg.norm(places[:, None] - places, axis=-1)), waves)).real / len(
        places
    )
    assert (optimal_power(many) / optimal_power(one)).item() / len(places) == pytest.approx(q, abs=1e-3) == theory


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({5: [[0, 0], [9, 9], [9, 10.5]]}, "Devices 2 and 3 .* overlap"),
        ({2: -9}, "clear the seabed"),
        ({4: ["Bob"]}, "Surge, Sway"),
        ({6: [0]}, "positive"),
        ({5: [1, 2, 3]}, "positions_m"),
        ({0: -1}, "no wetted volume"),
    ],
)
def test_what_cannot_be_solved(change, message):
    arguments = dict(enumerate([1, 0, -1, 8, ["Heave"], [[0, 0]], [4.0], [0]])) | change
    with pytest.raises(InputError, match=message):
        array_coefficients(*arguments.values())
