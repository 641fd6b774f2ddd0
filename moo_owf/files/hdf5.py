"""Find damage in an HDF5 file before the libraries that read NetCDF 4 meet it."""

import io
import re
import struct

import h5py

_HEAP = re.compile(rb"GCOL\x01")
_HEAD = 16  # bytes before a heap's first object, and before each object's content


def check_hdf5(data: bytes) -> None:
    """Raise ValueError or OSError for a file on which HDF5 would loop for ever, or h5netcdf print a traceback.

    HDF5 steps through a global heap by the sizes of its objects, and never ends if a step is 0.
    Reference: the HDF5 File Format Specification, "Global Heap".
    """
    size_of_lengths = data[14:15] if data[8:9] < b"\2" else data[10:11]
    for heap in _HEAP.finditer(data) if size_of_lengths == b"\x08" else ():
        end = heap.start() + int.from_bytes(data[heap.start() + 8 : heap.start() + _HEAD], "little")
        place = heap.start() + _HEAD
        while place + _HEAD <= end <= len(data):
            number, size = struct.unpack_from("<H6xQ", data, place)
            step = _HEAD + (size + 7) // 8 * 8 if number else size  # object 0 is the free space
            if not 0 < step <= end - place:
                raise ValueError(f"it is damaged at byte {place:,}")
            place += step
    with h5py.File(io.BytesIO(data)) as file:
        file.attrs.get("_nc3_strict")  # h5netcdf reads this before it can close cleanly
        list(file)
