"""Binary files, as codes and as results: .mat, .npy, .npz, .xlsx and .pchk."""

import io
import random
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import precise_bounds as pb
from precise_bounds.errors import LimitError
from precise_bounds.reading.results_file import read_columns
from precise_bounds.reading.simulation_file import read_simulation

CASES = Path(__file__).parents[1] / "cases"
HAMMING = pb.Spectrum(7, 4, {3: 7, 4: 7, 7: 1})
COUNTS = np.array([1.0, 0, 0, 7, 7, 0, 0, 1])
H = pb.code("hamming:7,4").check_matrix()
SNRS, RATES = np.array([2.0, 4, 6]), np.array([0.064, 0.012, 0.0008])


def saved(save, *arguments, **options):
    save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def mat(**variables):
    return saved(scipy.io.savemat, variables, do_compression=True)


def mat73(fill):
    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as root:
        fill(root)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def transposed(variables):
    return mat73(lambda root: root.update({k: np.atleast_2d(v).T for k, v in variables.items()}))


def sparse73(root):
    matrix, group = scipy.sparse.csc_array(H * 1.0), root.create_group("H")
    group.attrs["MATLAB_sparse"] = np.uint64(3)
    group.update({"data": matrix.data, "ir": matrix.indices, "jc": matrix.indptr})


def struct_array73(root):
    for key, values in (("ebn0", SNRS), ("fer", RATES)):
        cells = [root.create_dataset(f"#refs#/{key}{i}", data=[[x]]) for i, x in enumerate(values)]
        root.create_dataset(f"r/{key}", data=[[cell.ref] for cell in cells], dtype=h5py.ref_dtype)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    return saved(book.save)


def zipped(name, content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


@pytest.fixture
def file(tmp_path):
    def file(content):
        (tmp_path / "input").write_bytes(content)
        return tmp_path / "input"

    return file


def numbered(names, cases):
    return pytest.mark.parametrize(names, cases, ids=range(len(cases)))


CODES = [
    *(((CASES / name).read_bytes(), {}) for name in ("spectrum-vector.mat", "matrix-v73.mat")),
    *(
        ((CASES / name).read_bytes(), {})
        for name in ("spectrum-in-struct.mat", "binary-check.pchk")
    ),
    ((CASES / "sparse-check.npz").read_bytes(), {"matrix": "check"}),
    (mat(code={"H": scipy.sparse.csc_array(H == 1), "name": "Hamming"}, snr=SNRS), {}),
    (mat(A=COUNTS, snr=SNRS, n=7), {}),
    (mat(d=[3, 4, 7], A_d=[7, 7, 1]), {}),
    (mat(x=[3, 4, 7], y=[7, 7, 1]), {"variable": "x,y"}),
    (mat(table=[[3, 7], [4, 7], [7, 1]]), {}),
    (mat(a={"mine": COUNTS}, b={"other": [1, 0, 3, 0]}), {"variable": "mine"}),
    (mat(cell=np.array([COUNTS, "text"], dtype=object)), {}),
    (transposed({"s/spectrum": COUNTS}), {}),
    (mat73(sparse73), {}),
    (saved(np.savez, H=H, other=H.T), {}),
    (
        xlsx(
            counts=[
                ["Hamming"],
                [],
                [None, "weight", "count"],
                [None, 3, 7],
                [None, 4, 7.0],
                [None, 7, 1],
            ]
        ),
        {},
    ),
    (xlsx(cover=[["Made in", 2024]], two=H.tolist()), {"matrix": "check"}),
    (xlsx(one=[[1, 2, 3]], two=H.tolist()), {"variable": "two", "matrix": "check"}),
]


@numbered(("content", "options"), CODES)
def test_codes(file, content, options):
    assert pb.code(file(content), **options).spectrum() == HAMMING


def test_the_reading_names_what_was_chosen(file):
    path = file(mat(first=H, second=H[:2]))
    reading = pb.code(path, variable="second", matrix="check").spectrum().reading
    assert reading == "variable second, read as a check matrix"
    assert pb.code(file(mat(A=COUNTS, snr=SNRS))).spectrum().reading == "variable A"


def test_a_real_spectrum_in_version_7_3(shared):
    path = shared / "data/spectra/ucla_weight_node_ZTCC_13_17_N_70.mat"
    found = pb.code(path, n=140, k=67, max_weight=20).spectrum()
    assert found == pb.code("ztcc:67,13,17", max_weight=20).spectrum()


@numbered(
    ("content", "options", "message"),
    [
        (mat(a=COUNTS, b={"c": COUNTS}), {}, r"'a \(1×8\)', 'b.c \(1×8\)'.*`variable="),
        (mat(a=COUNTS), {"variable": "b"}, "none of 'a'"),
        (mat(a={"c": COUNTS}, b={"c": COUNTS}), {"variable": "c"}, "several of 'a.c', 'b.c'"),
        (mat(x=[7, 7, 1], y=[3, 4, 7]), {"variable": "x,y"}, "weights first"),
        (mat(s={"dfree": 5, "weight": [1, 4, 12], "event": [1, 2, 4]}), {}, "distspec.*ztcc:"),
        (mat(name="text"), {}, "no array of real numbers"),
        (mat73(lambda root: root.update({"H": h5py.SoftLink("/")})), {}, "no array"),
        (xlsx(one=[[1, 2]], two=[[3, 4]]), {}, "'one', 'two'.*`variable="),
        (xlsx(a=[[0, 1], [30, 2 * 10**15]]), {"n": 60, "k": 59, "max_weight": 30}, "lost digits"),
        (xlsx(a=[[1, None, 1], [0, 1, 1]]), {"matrix": "check"}, "empty cell"),
        (xlsx(a=[["=1+1"]]), {}, "formula in cell A1 was never calculated"),
        (saved(np.savez, H=np.array([{}])), {}, "never unpickled"),
        (zipped("H.txt", "1 1"), {}, "unpack it"),
        ((CASES / "binary-check.pchk").read_bytes()[:-4], {}, "cut short"),
    ],
)
def test_refusals(file, content, options, message):
    with pytest.raises(pb.InputError, match=message):
        pb.code(file(content), **options)


def test_what_unpacks_past_the_limit_is_refused(file, monkeypatch):
    monkeypatch.setattr("precise_bounds.reading.packed.guards.MAX_FILE_BYTES", 10**5)
    zeros, nested = np.zeros(2 * 10**4), {"a": 1}
    for _ in range(25):
        nested = {"a": nested}
    for content in (
        mat(A=zeros),
        mat(A=nested),
        mat()[:128]
        + b"\x0f\0\0\0"
        + len(packed := zlib.compress(bytes(10**6))).to_bytes(4, "little")
        + packed,
        saved(np.savez_compressed, zeros),
        xlsx(a=[["1" * 30_000]] * 4),
        mat73(lambda root: root.create_dataset("A", (10**6, 10**6), "f8", chunks=(9, 9))),
        mat73(lambda root: root.update({"loop": root})),
    ):
        with pytest.raises(LimitError):
            pb.code(file(content))


RESULTS = [
    ((CASES / "results-in-struct.mat").read_bytes(), {}),
    (mat(EbN0dB=SNRS[:, None], FER=RATES, n=7, H=H.repeat(2, 0)), {}),
    (mat(x=SNRS, y=RATES), {}),
    (mat(table=np.c_[SNRS, RATES]), {}),
    (mat(snr=SNRS, P=[RATES / 2, RATES]), {"y": "P(2,:)"}),
    (mat(a={"snr": SNRS + 1, "fer": RATES / 2}, b={"snr": SNRS, "fer": RATES}), {"y": "b.fer"}),
    (mat(r=np.rec.fromarrays([SNRS, RATES], names="ebn0,fer")), {}),
    (mat(u=SNRS, v=RATES, w=COUNTS, z=COUNTS), {"x": "u", "y": "v"}),
    (transposed({"sim/ebn0": SNRS, "sim/fer": RATES}), {}),
    (mat73(struct_array73), {}),
    (saved(np.save, np.c_[SNRS, RATES]), {}),
    (saved(np.save, [SNRS, RATES]), {}),
    (saved(np.save, np.rec.fromarrays([RATES, SNRS], names="fer,ebn0")), {}),
    (saved(np.savez, fer=RATES, ebn0=SNRS), {}),
    (xlsx(notes=[["run 1"]], a=[["Eb/N0 (dB)", "FER"], *np.c_[SNRS, RATES].tolist()]), {}),
    (xlsx(a=[[1, 1], [2, 1]], b=np.c_[SNRS, RATES].tolist()), {"y": "b!"}),
]


@numbered(("content", "chosen"), RESULTS)
def test_results(file, content, chosen):
    x, y, expected = chosen.get("x"), chosen.get("y"), list(zip(SNRS, RATES, strict=True))
    columns = read_columns(file(content), x_column=x, y_column=y)
    assert [
        *zip(map(float, columns.snrs.decibels), map(float, columns.values), strict=True)
    ] == expected
    points = read_simulation(file(content), snr_column=x, column=y, snr="ebn0")
    assert list(zip(points.snr_db, points.rates, strict=True)) == expected


@numbered(
    ("content", "message"),
    [
        (mat(u=SNRS, v=RATES, w=COUNTS), r"'w \(1×8\)'.*`snr_column=` and `column="),
        (mat(snr=SNRS, a=RATES, b=RATES), r"2 \('a'\), 3 \('b'\).*`column="),
        (mat(snr=SNRS), "two vectors"),
        (xlsx(a=[[1, 1], [2, 1]], b=[[1, 1], [2, 1]]), "sheets 'a', 'b'"),
        (saved(np.save, np.zeros((100_001, 2), np.int8)), "over 100,000 points"),
    ],
)
def test_several_results_are_listed(file, content, message):
    with pytest.raises(pb.InputError, match=message):
        read_columns(file(content))


def test_a_struct_tells_its_channel(file):
    with pytest.raises(pb.InputError, match="BSC"):
        read_simulation(file(mat(sim={"channel": "BSC", "ebn0": SNRS, "fer": RATES})))


def test_real_results_in_a_struct(shared):
    points = read_simulation(shared / "data/results/grand_ORBGRAND1_CRC_0x9eb2_64_48_1.mat")
    assert (points.snr_db[-1], *points.counts[-1]) == (6, 50, 11957131)


@pytest.mark.filterwarnings("ignore::precise_bounds.errors.ReadingWarning")
def test_a_damaged_file_is_read_or_refused_clearly(file):
    chance, refused = random.Random(1), 0
    samples = [content for content, _ in CODES + RESULTS]
    samples.append(saved(scipy.io.savemat, {"s": {"A": COUNTS, "H": scipy.sparse.csc_array(H)}}))
    for content in samples * 6:
        data = bytearray(content)
        for _ in range(chance.choice([1, 3])):
            data[chance.randrange(len(data))] = chance.choice([0, 1, 255, chance.randrange(256)])
        try:
            chance.choice([pb.code, read_columns])(file(data))
        except pb.InputError:
            refused += 1
    assert 0 < refused < 6 * len(samples)


def test_a_sparse_matrix_is_packed_in_batches(monkeypatch):
    monkeypatch.setattr("precise_bounds.codes.rows._BATCH_ENTRIES", 50)
    dense = np.hstack([np.eye(7, dtype=int), np.random.default_rng(1).integers(0, 2, (7, 9))])
    found = pb.code(scipy.sparse.csc_array(dense), matrix="generator")
    assert np.array_equal(found.generator_matrix(), dense)
    twice = scipy.sparse.coo_array(([1, 1, 1], ([1, 0, 1], [2, 0, 2])), shape=(2, 4))
    with pytest.raises(pb.InputError, match="row 2, column 3 is given twice"):
        pb.code(twice, matrix="check")


def test_one_wrong_entry_tells_g_from_the_dual_of_h(file):
    code = pb.code("bch:63,39")
    generator, check = code.generator_matrix(), code.check_matrix()
    assert pb.code(file(mat(G=generator, H=check))).k == 39
    generator[20, 62] ^= 1
    with pytest.raises(pb.InputError, match="different codes"):
        pb.code(file(mat(G=generator, H=check)))
