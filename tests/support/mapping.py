"""Map functions over the present actors or else in this process, and print what each gives."""

import logging
import os

import numpy as np
import psutil

from wecfarm import InputError
from wecfarm.jit import frozen
from wecfarm.runner.parallel import parallel_map


def scaled(field, factor):
    if factor < 0:
        raise InputError("a negative factor")
    if factor == 3:
        logging.getLogger("wecfarm.test").warning("three is a lot")
    return float(field.sum() * factor), field.flags.writeable


def copied(arrays, _):
    """Whether each lies in this process's own memory, and not in a mapped file such as Ray's object store."""
    maps = psutil.Process().memory_maps(grouped=False)
    shared = [[int(end, 16) for end in part.addr.split("-")] for part in maps if "plasma" in part.path]
    return tuple(not any(start <= array.ctypes.data < end for start, end in shared) for array in arrays)


def show():
    print(parallel_map(scaled, np.ones(10), range(5), "sums"))
    first, second = (set(parallel_map(lambda *_: os.getpid(), None, range(4), "ids")) for _ in range(2))
    print("here" if first == {os.getpid()} else "elsewhere", first == second)
    print(set(parallel_map(copied, (np.ones(10_000), frozen(np.ones(10_000))), range(2), "arrays")))
    try:
        parallel_map(scaled, np.ones(10), [1, -1], "sums")
    except InputError as error:
        print(error)
