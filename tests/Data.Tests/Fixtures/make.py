"""Writes the stored files of each format, with the formats' own libraries where they have one. Needs numpy, h5py and Pillow."""
import gzip
import struct
from pathlib import Path

import h5py
import numpy as np
from PIL import Image


def at(name):
    path = Path(__file__).parent / name
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


counting = np.arange(24).reshape(2, 3, 4)
types = "u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8 f16 c8 c16 c32".split()
np.savez_compressed(at("types.npz"), **{
    f"{code}_{name}_{order}": np.array(counting - (0 if code[0] == "u" else 5), dtype=mark + code, order=order)
    for code in types for mark, name in (("<", "little"), (">", "big")) for order in "CF"})

images, labels = (10 * counting).astype("u1"), np.array([1, 0], "u1")
np.savez_compressed(at("npz/set.npz"), x_train=images, y_train=["dog", "cat"], x_test=images[:1], y_test=["dog"])
np.save(at("npy/X.npy"), np.asfortranarray(images))
np.save(at("npy/y.npy"), labels)
at("idx/t10k-images-idx3-ubyte.gz").write_bytes(gzip.compress(struct.pack(">4I", 0x803, 2, 3, 4) + images.tobytes(), mtime=0))
at("idx/t10k-labels-idx1-ubyte").write_bytes(struct.pack(">2I", 0x801, 2) + labels.tobytes())
at("cifar/test_batch.bin").write_bytes(bytes([7] + [51] * 1024 + [102] * 1024 + [255] * 1024))
at("csv/flowers.csv").write_text("length,width,kind\n1.5,2,rose\n-3,4.25,iris\n5,0.125,rose\n1250,8,aster\n")

Image.fromarray(np.uint8([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [51, 51, 51]]])).save(at("images/a/0.png"))
Image.new("RGB", (2, 2), (204, 102, 51)).save(at("images/b/0.jpg"), quality=100)

for session in (1, 3):
    np.save(at(f"emg/subject01_session0{session}_emg.npy"), np.int32([[0, 0], [0, 0], [20, -3], [20, -30], [0, 0], [1, 1], [1, 1]]))
    np.save(at(f"emg/subject01_session0{session}_ann.npy"), ["none", "yo", "yo", "yo", "none", "elle", "elle"])

with h5py.File(at("shd/shd_test.h5"), "w") as file:
    file["labels"] = np.uint16([2, 0])
    times = file.create_dataset("spikes/times", (2,), h5py.vlen_dtype(np.float16))
    units = file.create_dataset("spikes/units", (2,), h5py.vlen_dtype(np.uint16))
    times[0], units[0] = np.float16([1.25, 0, 0.5]), np.uint16([699, 0, 3])

# x, y, polarity and microseconds, out of order.
events = [(33, 2, 1, 299_999), (1, 0, 0, 10_000), (5, 6, 1, 9_999), (5, 6, 1, 0), (9, 9, 0, 300_000)]
at("nmnist/0/0.bin").write_bytes(b"".join(bytes([x, y]) + (p << 23 | t).to_bytes(3, "big") for x, y, p, t in events))
at("nmnist/1/0.bin").write_bytes(b"")
np.save(at("cut-gesture/ibmGestureTest/user24_led/3.npy"), [(x, y, p, t / 1000) for x, y, p, t in events])

dvs128 = b"#!AER-DAT2.0\r\n# AEChip: ch.unizh.ini.jaer.chip.retina.DVS128\r\n"
records = [((127 - y) << 8 | x << 1 | p, t) for x, y, p, t in events] + [(0x8000, 5)]
at("aedat2/cat/cifar10_cat_900.aedat").write_bytes(dvs128 + b"".join(struct.pack(">2I", *record) for record in records))
at("aedat2/dog/cifar10_dog_901.aedat").write_bytes(dvs128)


def packet(kind, overflow, items, valid):
    return struct.pack("<2h6i", kind, 1, 8, 4, overflow, len(items), len(items), valid) + b"".join(struct.pack("<2I", *item) for item in items)


start = 1 << 31
polarity = [(x << 17 | y << 2 | p << 1 | 1, 1000 + t) for x, y, p, t in events] + [(7 << 17, 1001)]
at("aedat3/user01.aedat").write_bytes(
    b"#!AER-DAT3.1\r\n#Format: RAW\r\n#Source 1: DVS128\r\n#!END-HEADER\r\n" + packet(0, 1, [(1, 1002)], 1) + packet(1, 1, polarity, 5))
at("aedat3/user01_labels.csv").write_text(f"class,startTime_usec,endTime_usec\n11,{start + 1000},{start + 400_000}\n1,0,2000\n")
